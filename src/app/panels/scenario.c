/* The Scenario panel: the title, the seed, and every top-level key that no other panel takes. */
#include "app/panels/panels.h"

gboolean bsc_panel_scenario(BscForm *form, G_GNUC_UNUSED const BscPanelFacts *facts) {
  const char *seed = bsc_rows_number(form, bsc_value_number(bsc_form_value(form, "seed"), ""));
  if (!bsc_form_panel(form, (BscRow){"scenario", .title = _("Scenario"),
                                     .detail = bsc_form_printf(form, _("Seed %s"), seed)}))
    return FALSE;
  bsc_rows_members(form, "",
                   "version model data inputs measured held_out report unknown estimate "
                   "x0 P0 Q R filters figures validation");
  return TRUE;
}
