#include "dataset/structure-start.h"

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "dataset/dataset.h"
#include "models/modes.h"
#include "records/matrix-file.h"
#include "settings/json.h"

#include <gsl/gsl_statistics.h>
#include <string.h>

/* The root mean square of the strain at the virtual gauge, which in steel is about 30 MPa. */
static const double aimed_strain = 150e-6, noise_percent = 5;

enum { LEAST_ROWS = 2000, MOST_ROWS = 20000, FIRST_MODES = 12 };

static void put(JsonNode *document, const char *path, double value) {
  bsc_json_set(document, path, bsc_json_number(bsc_round_to_digits(value, 2)), NULL);
}

static void put_json(JsonNode *document, const char *path, const char *text) {
  bsc_json_set(document, path, bsc_json_parse(text, NULL), NULL);
}

/* 1, 2 or 5 times a power of ten. */
static double round_down(double value) {
  const double power = pow(10, floor(log10(value))), digit = value / power;
  return (digit >= 5 ? 5 : digit >= 2 ? 2 : 1) * power;
}

/* Six samples in a period of the highest mode, and thirty periods of the lowest, of those that
 * oscillate. */
static JsonNode *choose_sampling(const BscScenario *prepared) {
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(prepared));
  JsonNode *document = bsc_scenario_copy_document(prepared);
  for (guint i = modes->len; i-- > 0;)
    if (g_array_index(modes, BscMode, i).damping >= 1)
      g_array_remove_index(modes, i);
  if (modes->len == 0)
    return document;
  const double dt = round_down(1 / (6 * g_array_index(modes, BscMode, modes->len - 1).frequency));
  const double rows = 30 / g_array_index(modes, BscMode, 0).frequency / dt;
  put(document, "data.simulate.dt", dt);
  put(document, "data.simulate.duration", dt * CLAMP(rows, LEAST_ROWS, MOST_ROWS));
  return document;
}

static BscScenario *add_load(const BscScenario *bare, GError **error) {
  if (!bsc_model_prepare(bsc_scenario_model(bare), error))
    return NULL;
  JsonNode *document = choose_sampling(bare);
  put(document, "data.simulate.noise", noise_percent);
  put_json(document, "data.simulate.excitation",
           "[{\"input\": \"force\", \"type\": \"white\", \"rms\": 1}]");
  return bsc_scenario_new(document, NULL, error);
}

static double deviation(const BscDataset *dataset, size_t signal) {
  return gsl_stats_sd(dataset->truth[signal], 1, dataset->rows);
}

/* The frame is linear, so a trial under a unit load scales to any other. */
BscScenario *bsc_start_from_template(const BscTemplateOptions *options, GError **error) {
  g_autoptr(BscScenario) bare = bsc_template_scenario(options, error);
  g_autoptr(BscScenario) loaded = bare ? add_load(bare, error) : NULL;
  g_autoptr(BscDataset) trial = loaded ? bsc_dataset_new(loaded, NULL, error) : NULL;
  if (!trial)
    return NULL;
  const BscSignal *signals = bsc_scenario_model(loaded)->signals;
  const double rms = bsc_round_to_digits(
      aimed_strain / deviation(trial, bsc_scenario_listed(loaded, BSC_LIST_REPORT, 0)), 2);
  JsonNode *document = bsc_scenario_copy_document(loaded);
  put(document, "data.simulate.excitation.0.rms", rms);
  put_json(document, "unknown", "[\"force\"]");
  put_json(document, "estimate.force.process", "\"white\"");
  put(document, "P0.force", rms * rms);
  put(document, "Q.force", rms * rms);
  for (size_t i = 0; i < bsc_scenario_n_listed(loaded, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(loaded, BSC_LIST_MEASURED, i);
    put(document, BSC_KEY("R.%s", signals[signal].name),
        pow(noise_percent / 100 * rms * deviation(trial, signal), 2));
  }
  put_json(document, "filters", "[{\"type\": \"ukf\"}]");
  return bsc_scenario_new(document, NULL, error);
}

typedef enum { MASS, STIFFNESS, DAMPING, N_ROLES } Role;

typedef struct {
  const char *path;
  const BscNamedMatrix *named;
  gboolean one_of_several;
  Role role; /* N_ROLES if its name does not tell */
} Found;

/* As Abaqus, ANSYS, Nastran and people name them: by a word, or else by a letter. */
static Role role_by_name(const char *name) {
  static const char *const patterns[][N_ROLES] = {
      {"(?i)mass", "(?i)stif", "(?i)damp|dmpv"},
      {"^M(?![a-z]{2})|(?<![A-Za-z])[Mm](?![A-Za-z])",
       "^K(?![a-z]{2})|(?<![A-Za-z])[Kk](?![A-Za-z])",
       "^[BC](?![a-z]{2})|(?<![A-Za-z])[Cc](?![A-Za-z])"}};
  for (size_t i = 0; i < G_N_ELEMENTS(patterns); i++)
    for (Role role = 0; role < N_ROLES; role++)
      if (g_regex_match_simple(patterns[i][role], name, 0, 0))
        return role;
  return N_ROLES;
}

static gboolean find_matrices(const char *path, GPtrArray *files, GArray *found, GError **error) {
  GPtrArray *matrices = bsc_matrix_file_list(path, error);
  if (!matrices)
    return FALSE;
  g_ptr_array_add(files, matrices);
  g_autofree char *file = g_filename_display_basename(path);
  for (guint i = 0; i < matrices->len; i++) {
    const BscNamedMatrix *named = matrices->pdata[i];
    Found one = {path, named, matrices->len > 1, role_by_name(named->name)};
    if (one.role == N_ROLES && !one.one_of_several)
      one.role = role_by_name(file);
    g_array_append_val(found, one);
  }
  return TRUE;
}

static const Found *first_with(const GArray *found, Role role, const Found *like) {
  for (guint i = 0; i < found->len; i++) {
    const Found *one = &g_array_index(found, Found, i);
    const gboolean fits = !one->one_of_several || one->named->matrix->labels ||
                          one->named->matrix->size == like->named->matrix->size;
    if (one->role == role && fits)
      return one;
  }
  return NULL;
}

static void put_matrix(JsonNode *document, const char *key, const Found *found) {
  g_autofree char *path = bsc_file_absolute(found->path);
  bsc_json_set(document, BSC_KEY("model.%s.file", key), bsc_json_text(path), NULL);
  if (found->one_of_several)
    bsc_json_set(document, BSC_KEY("model.%s.name", key), bsc_json_text(found->named->name), NULL);
}

static size_t count_masses(const BscSparse *mass) {
  size_t count = 0;
  for (size_t i = 0; i < mass->size; i++)
    count += bsc_sparse_get(mass, i, i) > 0;
  return count;
}

static BscScenario *start_from(const GArray *found, const Found *stiffness,
                               GCancellable *cancellable, GError **error) {
  const Found *mass = first_with(found, MASS, stiffness),
              *damping = first_with(found, DAMPING, stiffness);
  if (!mass) {
    bsc_fail(error, _("None of these is named as a mass matrix. Choose the files of M and K "
                      "together, with “mass” or an M in the name of M."));
    return NULL;
  }
  JsonNode *document = bsc_json_object();
  g_autofree char *title = g_filename_display_basename(stiffness->path);
  put(document, "version", BSC_SCENARIO_VERSION);
  bsc_json_set(document, "title", bsc_json_text(title), NULL);
  put_json(document, "model.type", "\"structure\"");
  put_matrix(document, "M", mass);
  put_matrix(document, "K", stiffness);
  if (damping)
    put_matrix(document, "C", damping);
  if (count_masses(mass->named->matrix) > FIRST_MODES)
    put(document, "model.modes", FIRST_MODES);
  put_json(document, "data.simulate", "{}");
  g_autoptr(BscScenario) scenario = bsc_scenario_new(document, NULL, error);
  return scenario && bsc_model_prepare_cancellable(bsc_scenario_model(scenario), cancellable, error)
             ? bsc_scenario_new(choose_sampling(scenario), NULL, error)
             : NULL;
}

/* The file of that role which was written beside this one, as job_STIF1.mtx is beside
 * job_MASS1.mtx, and K.mtx beside M.mtx. */
static char *find_partner(const Found *chosen, Role role) {
  static const char *const words[][N_ROLES] = {{"MASS", "STIF", "DMPV"},
                                               {"Mass", "Stiffness", "Damping"},
                                               {"mass", "stiffness", "damping"},
                                               {"M", "K", "C"}};
  if (chosen->role == N_ROLES || chosen->role == role)
    return NULL;
  g_autofree char *folder = g_path_get_dirname(chosen->path),
                  *name = g_path_get_basename(chosen->path);
  for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
    const char *word = words[i][chosen->role];
    for (const char *at = strstr(name, word); at; at = strstr(at + 1, word)) {
      g_autofree char *other =
          g_strdup_printf("%.*s%s%s", (int)(at - name), name, words[i][role], at + strlen(word));
      g_autofree char *partner = g_build_filename(folder, other, NULL);
      g_autofree char *shown = g_filename_display_name(other);
      if (role_by_name(shown) == role && g_file_test(partner, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer(&partner);
    }
  }
  return NULL;
}

BscScenario *bsc_start_from_matrices(const char *const *paths, GCancellable *cancellable,
                                     GError **error) {
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Found));
  for (const char *const *path = paths; *path; path++)
    if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
        !find_matrices(*path, files, found, error))
      return NULL;
  g_autoptr(GPtrArray) partners = g_ptr_array_new_with_free_func(g_free);
  const gboolean alone = found->len == 1;
  for (Role role = 0; alone && role < N_ROLES; role++) {
    char *partner = find_partner(&g_array_index(found, Found, 0), role);
    g_ptr_array_add(partners, partner);
    if (partner && !find_matrices(partner, files, found, error))
      return NULL;
  }
  /* A file may hold a model both with and without its supports. */
  g_autoptr(GError) first_fault = NULL;
  for (guint i = 0; i < found->len; i++) {
    const Found *one = &g_array_index(found, Found, i);
    BscScenario *scenario = one->role == STIFFNESS ? start_from(found, one, cancellable,
                                                                first_fault ? NULL : &first_fault)
                                                   : NULL;
    if (scenario)
      return scenario;
  }
  if (first_fault)
    g_propagate_error(error, g_steal_pointer(&first_fault));
  else
    bsc_fail(error, _("None of these is named as a stiffness matrix. Choose the files of M "
                      "and K together, with “stiff” or a K in the name of K."));
  return NULL;
}
