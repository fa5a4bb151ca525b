#include "app/export/tables.h"

#include "analysis/summary.h"
#include "base/error.h"
#include "base/output.h"
#include "chart/visible-table.h"
#include "figures/particles.h"
#include "report/report.h"

typedef enum { TABLE_RESULTS, TABLE_PARTICLES, TABLE_CHART, TABLE_REPORT } Kind;

typedef struct {
  Kind kind;
  char *path;
  BscTableFormat format;
  BscScenario *scenario;
  size_t row;
  GPtrArray *results;
  BscCloud *clouds[BSC_MAX_FILTERS];
  BscVisibleTable *visible;
  BscPosterior *posterior;
} Job;

struct _BscTableExporter {
  GObject parent_instance;
  BscDocument *document;
  BscPlayback *playback;
  GPtrArray *waiting; /* Job, for the runner */
};

G_DEFINE_FINAL_TYPE(BscTableExporter, bsc_table_exporter, G_TYPE_OBJECT)

static guint ended_signal;

static void drop_clouds(Job *job) {
  for (size_t i = 0; i < BSC_MAX_FILTERS; i++)
    g_clear_pointer(&job->clouds[i], bsc_cloud_unref);
}

static void free_job(gpointer data) {
  Job *job = data;
  drop_clouds(job);
  g_clear_pointer(&job->scenario, bsc_scenario_unref);
  g_clear_pointer(&job->results, g_ptr_array_unref);
  g_clear_pointer(&job->visible, bsc_visible_table_free);
  g_clear_pointer(&job->posterior, bsc_posterior_unref);
  g_free(job->path);
  g_free(job);
}

static gboolean write_job(const Job *job, GError **error) {
  if (job->kind == TABLE_CHART)
    return bsc_table_write(&job->visible->table, job->format, job->path, error);
  if (job->kind == TABLE_PARTICLES)
    return bsc_clouds_write(job->scenario, job->clouds, job->format, job->path, error);
  if (job->kind == TABLE_REPORT)
    return bsc_report_write(job->results, job->posterior, job->path, error);
  g_autoptr(JsonNode) summary = bsc_summary_new(job->results);
  return bsc_summary_write(job->results, summary, job->path, job->format, error);
}

static void run_job(GTask *task, G_GNUC_UNUSED gpointer source, gpointer job,
                    G_GNUC_UNUSED GCancellable *cancellable) {
  GError *error = NULL;
  if (write_job(job, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_written(G_GNUC_UNUSED GObject *source, GAsyncResult *result, gpointer data) {
  g_autoptr(BscTableExporter) self = data;
  const Job *job = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  g_task_propagate_boolean(G_TASK(result), &error);
  g_autofree char *name = g_filename_display_basename(job->path);
  g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
  g_signal_emit(self, ended_signal, 0, error ? error->message : message, error != NULL);
  if (g_application_get_default())
    g_application_release(g_application_get_default());
}

static void launch(BscTableExporter *self, Job *job) {
  /* Closing the window must not cut a file short. */
  if (g_application_get_default())
    g_application_hold(g_application_get_default());
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_written, g_object_ref(self));
  g_task_set_task_data(task, job, free_job);
  g_task_run_in_thread(task, run_job);
}

typedef enum { WAIT, READY, OVERTAKEN } Readiness;

static Readiness gather_clouds(BscTableExporter *self, Job *job, const BscScene *scene) {
  if (scene->cursor != job->row)
    return OVERTAKEN;
  bsc_playback_want_clouds(self->playback);
  drop_clouds(job);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    if (scene->tracks[i].hidden || scene->tracks[i].rows <= job->row)
      continue;
    job->clouds[i] = bsc_playback_get_cloud(self->playback, i);
    if (!job->clouds[i] || job->clouds[i]->row != job->row)
      return WAIT;
  }
  return READY;
}

static Readiness gather(BscTableExporter *self, Job *job) {
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  const BscRunnerPhase phase = bsc_playback_get_phase(self->playback);
  if (!scene || !job->scenario ||
      (scene->scenario != job->scenario &&
       !bsc_scenario_computes_alike(scene->scenario, job->scenario)))
    return OVERTAKEN;
  if (job->kind == TABLE_PARTICLES)
    return phase == BSC_RUNNER_LOADING ? OVERTAKEN : gather_clouds(self, job, scene);
  if (phase != BSC_RUNNER_DONE)
    return phase == BSC_RUNNER_STOPPED ? OVERTAKEN : WAIT;
  job->results = bsc_scene_results(scene);
  return job->results->len > 0 ? READY : OVERTAKEN;
}

static void check_waiting(BscTableExporter *self) {
  for (guint i = self->waiting->len; i-- > 0;) {
    const Readiness readiness = gather(self, self->waiting->pdata[i]);
    if (readiness == READY) {
      launch(self, g_ptr_array_steal_index(self->waiting, i));
    } else if (readiness == OVERTAKEN) {
      g_ptr_array_remove_index(self->waiting, i);
      g_signal_emit(self, ended_signal, 0,
                    _("Nothing was exported, because the run was changed or stopped first."), TRUE);
    }
  }
}

static gboolean may_write(BscTableExporter *self, Kind kind, const char *path,
                          BscTableFormat format) {
  g_autoptr(GPtrArray) sources = bsc_document_sources(self->document);
  g_autoptr(GError) error = NULL;
  if (kind == TABLE_RESULTS ? bsc_results_check_folder(bsc_document_get_scenario(self->document),
                                                       path, format, sources, &error)
                            : bsc_output_check(path, sources, &error))
    return TRUE;
  g_signal_emit(self, ended_signal, 0, error->message, TRUE);
  return FALSE;
}

static Job *new_job(BscTableExporter *self, Kind kind, const char *path, BscTableFormat format) {
  const BscScene *scene = bsc_playback_get_scene(self->playback);
  Job *job = g_new(Job, 1);
  *job = (Job){kind, g_strdup(path), format, scene ? bsc_scenario_ref(scene->scenario) : NULL,
               scene ? scene->cursor : 0};
  return job;
}

static void write_at_end(BscTableExporter *self, Kind kind, const char *path, BscTableFormat format,
                         BscPosterior *posterior) {
  if (!may_write(self, kind, path, format))
    return;
  const BscRunnerPhase phase = bsc_playback_get_phase(self->playback);
  if (phase == BSC_RUNNER_STOPPED)
    bsc_playback_restart(self->playback);
  if (phase != BSC_RUNNER_DONE)
    bsc_playback_seek(self->playback, BSC_ALL_ROWS);
  Job *job = new_job(self, kind, path, format);
  job->posterior = posterior ? bsc_posterior_ref(posterior) : NULL;
  g_ptr_array_add(self->waiting, job);
  check_waiting(self);
}

void bsc_table_exporter_write_results(BscTableExporter *self, const char *folder,
                                      BscTableFormat format) {
  write_at_end(self, TABLE_RESULTS, folder, format, NULL);
}

void bsc_table_exporter_write_report(BscTableExporter *self, const char *path,
                                     BscPosterior *posterior) {
  write_at_end(self, TABLE_REPORT, path, BSC_TABLE_CSV, posterior);
}

void bsc_table_exporter_write_particles(BscTableExporter *self, const char *path,
                                        BscTableFormat format) {
  if (!may_write(self, TABLE_PARTICLES, path, format))
    return;
  bsc_playback_pause(self->playback);
  g_ptr_array_add(self->waiting, new_job(self, TABLE_PARTICLES, path, format));
  check_waiting(self);
}

void bsc_table_exporter_write_chart(BscTableExporter *self, const BscFigure *figure,
                                    const BscChart *chart, const char *path,
                                    BscTableFormat format) {
  if (!may_write(self, TABLE_CHART, path, format))
    return;
  Job *job = new_job(self, TABLE_CHART, path, format);
  job->visible = bsc_visible_table_new(figure, chart);
  launch(self, job);
}

static void finalize(GObject *object) {
  BscTableExporter *self = BSC_TABLE_EXPORTER(object);
  g_ptr_array_unref(self->waiting);
  g_object_unref(self->playback);
  g_object_unref(self->document);
  G_OBJECT_CLASS(bsc_table_exporter_parent_class)->finalize(object);
}

static void bsc_table_exporter_class_init(BscTableExporterClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  ended_signal = g_signal_new("ended", BSC_TYPE_TABLE_EXPORTER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                              NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_BOOLEAN);
}

static void bsc_table_exporter_init(BscTableExporter *self) {
  self->waiting = g_ptr_array_new_with_free_func(free_job);
}

BscTableExporter *bsc_table_exporter_new(BscDocument *document, BscPlayback *playback) {
  BscTableExporter *self = g_object_new(BSC_TYPE_TABLE_EXPORTER, NULL);
  self->document = g_object_ref(document);
  self->playback = g_object_ref(playback);
  g_signal_connect_object(playback, "moved", G_CALLBACK(check_waiting), self, G_CONNECT_SWAPPED);
  return self;
}
