#include "app/views/tuning/filter-choice.h"

#include "figures/symbol.h"

size_t bsc_view_offer_filters(GtkDropDown *choice, const BscScene *scene) {
  const char *items[BSC_MAX_FILTERS + 1] = {0};
  size_t first_shown = 0;
  for (size_t i = scene->n_tracks; i-- > 0;) {
    items[i] = bsc_filter_label(scene->scenario, i);
    first_shown = scene->tracks[i].hidden ? first_shown : i;
  }
  gtk_widget_set_visible(GTK_WIDGET(choice), scene->n_tracks > 1);
  return bsc_view_offer(choice, items, first_shown);
}
