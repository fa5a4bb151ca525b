/* The clouds at the time cursor, a signal's density over time, and the effective sample size. */
#include "app/views/table.h"

#include "app/resources.h"
#include "app/toolkit/job.h"
#include "base/error.h"
#include "figures/particles.h"
#include "figures/symbol.h"

/* The density's pass reports back this often, and so stops this soon after the view is hidden. */
enum { SLICE_MICROSECONDS = 100000 };

typedef struct {
  BscView parent_instance;
  BscViewChoice *x, *y, *filter;
  BscParticleChoice choice;
  BscCloud *clouds[BSC_MAX_FILTERS]; /* those in the figure */

  BscDensity *density;
  BscResult *density_of;
  size_t density_signal, columns_drawn;
  BscJob *job;
  gint64 work_due;
} BscParticlesView;
typedef BscViewClass BscParticlesViewClass;

G_DEFINE_FINAL_TYPE(BscParticlesView, bsc_particles_view, BSC_TYPE_VIEW)

typedef struct {
  BscDensity *density;
  size_t rows;
} Slice;

static void forget_clouds(BscParticlesView *self) {
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++)
    g_clear_pointer(&self->clouds[i], bsc_cloud_unref);
}

static size_t offer_signals(BscViewChoice *choice, const BscScene *scene, size_t fallback) {
  const BscResult *result = scene->tracks[0].result;
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  size_t place = 0;
  for (size_t i = 0; i < result->n_estimates; i++) {
    g_ptr_array_add(items, bsc_signal_symbol(scene->scenario, result->estimates[i].signal));
    place = result->estimates[i].signal == fallback ? i : place;
  }
  return result->estimates[bsc_view_choice_offer(choice, (const char *const *)items->pdata, place)]
      .signal;
}

static size_t offer_filters(BscViewChoice *choice, const BscScene *scene, size_t fallback) {
  const char *items[BSC_MAX_FILTERS + 2] = {_("All filters")};
  size_t filters[BSC_MAX_FILTERS + 1] = {BSC_NONE}, count = 1, place = 0;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    if (scene->tracks[i].hidden)
      continue;
    place = i == fallback ? count : place;
    items[count] = bsc_filter_label(scene->scenario, i);
    filters[count++] = i;
  }
  return filters[bsc_view_choice_offer(choice, items, place)];
}

static void choose_density(BscParticlesView *self, const BscScene *scene) {
  const size_t filter = bsc_particles_density_filter(scene, self->choice);
  BscResult *result = scene->tracks[filter].result;
  self->columns_drawn = 0;
  if (result == self->density_of && self->choice.y == self->density_signal)
    return;
  g_clear_pointer(&self->density, bsc_density_unref);
  g_clear_pointer(&self->density_of, bsc_result_unref);
  self->density = bsc_density_new(result->scenario, result->dataset, filter, self->choice.y);
  self->density_of = bsc_result_ref(result);
  self->density_signal = self->choice.y;
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscParticlesView *self = (BscParticlesView *)view;
  forget_clouds(self);
  const gboolean any = bsc_particles_default(scene, &self->choice, error);
  gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->x)), any);
  if (!any)
    return NULL;
  self->choice = (BscParticleChoice){
      offer_signals(self->x, scene, self->choice.x), offer_signals(self->y, scene, self->choice.y),
      offer_filters(self->filter, scene, bsc_particles_density_filter(scene, self->choice))};
  choose_density(self, scene);
  return bsc_figure_particles(scene, self->choice);
}

static void free_slice(gpointer data) {
  Slice *slice = data;
  bsc_density_unref(slice->density);
  g_free(slice);
}

static gpointer run_slice(G_GNUC_UNUSED BscJob *job, gpointer data, G_GNUC_UNUSED GError **error) {
  const Slice *slice = data;
  bsc_density_advance(slice->density, slice->rows, g_get_monotonic_time() + SLICE_MICROSECONDS,
                      NULL);
  return NULL;
}

static void on_slice_done(gpointer view, G_GNUC_UNUSED gpointer none,
                          G_GNUC_UNUSED const GError *error) {
  g_clear_pointer(&((BscParticlesView *)view)->job, bsc_job_free);
  bsc_view_queue_update(view);
}

static void start_slice(BscParticlesView *self, size_t rows) {
  static const BscJobClass class = {run_slice, on_slice_done, .free_input = free_slice};
  Slice *slice = g_new(Slice, 1);
  *slice = (Slice){bsc_density_ref(self->density), rows};
  self->job = bsc_job_new(&class, slice, self, 0);
  self->work_due = g_get_monotonic_time() + 2 * SLICE_MICROSECONDS;
}

static void update_density(BscParticlesView *self, BscFigure *figure, const BscScene *scene) {
  const size_t columns = bsc_density_columns(self->density);
  const size_t rows = scene->tracks[self->density_of->index].rows;
  if (self->job && self->columns_drawn > 0)
    return;
  if (columns != self->columns_drawn)
    bsc_particles_put_density(figure, scene, self->choice, self->density);
  self->columns_drawn = columns;
  /* A map is costly to draw, so during play it grows a few times a second. */
  const gboolean early = bsc_playback_is_playing(bsc_view_get_playback(BSC_VIEW(self))) &&
                         g_get_monotonic_time() < self->work_due;
  if (!self->job && !early && bsc_density_lags(self->density, rows))
    start_slice(self, rows);
}

static void update(BscView *view, BscScene *scene) {
  BscParticlesView *self = (BscParticlesView *)view;
  BscPlayback *playback = bsc_view_get_playback(view);
  BscFigure *figure = bsc_plot_get_figure(bsc_view_get_plot(view));
  if (!figure)
    return;
  bsc_playback_want_clouds(playback);
  gboolean changed = FALSE;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    g_autoptr(BscCloud) earlier = self->clouds[i];
    self->clouds[i] = bsc_playback_get_cloud(playback, i);
    changed |= self->clouds[i] && self->clouds[i] != earlier;
  }
  if (changed)
    bsc_particles_put_clouds(figure, scene, self->choice, self->clouds);
  update_density(self, figure, scene);
}

void bsc_particles_view_show(BscView *view, const char *across, const char *up) {
  bsc_view_choice_prefer(((BscParticlesView *)view)->x, across);
  bsc_view_choice_prefer(((BscParticlesView *)view)->y, up);
  bsc_view_rebuild(view);
}

static void dispose(GObject *object) {
  g_clear_pointer(&((BscParticlesView *)object)->job, bsc_job_free);
  G_OBJECT_CLASS(bsc_particles_view_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscParticlesView *self = (BscParticlesView *)object;
  forget_clouds(self);
  g_clear_pointer(&self->density, bsc_density_unref);
  g_clear_pointer(&self->density_of, bsc_result_unref);
  G_OBJECT_CLASS(bsc_particles_view_parent_class)->finalize(object);
}

static void bsc_particles_view_class_init(BscParticlesViewClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  klass->build = build;
  klass->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "particles-view");
  gtk_widget_class_bind_template_child(widget, BscParticlesView, filter);
  gtk_widget_class_bind_template_child(widget, BscParticlesView, x);
  gtk_widget_class_bind_template_child(widget, BscParticlesView, y);
}

static void bsc_particles_view_init(BscParticlesView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
