#include "dataset/import-start.h"

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "dataset/import-names.h"
#include "numerics/spectrum.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

enum { FEWEST_TO_HOLD_OUT = 3, FEWEST_TO_SPLIT = 400, BLOCKS = 100, WIDEST_SKIP = 3 };

/* The filters get the rows up to the calmest moment between these shares of the motion's energy. */
static const double earliest_split = .55, latest_split = .8;
static const double usual_damping = .02;

typedef struct {
  BscImportFile *file;
  size_t column;
  BscNameHints hints;
  BscTrace values; /* from the second row, since the first may be a sensor's idle one */
  size_t mass;     /* from 1; 0 is the ground */
} Channel;

static BscScenario *new_chain(size_t n_masses) {
  JsonNode *document = bsc_json_parse(
      "{\"version\": 1, \"title\": \"\", "
      "\"model\": {\"type\": \"chain\", \"hold\": \"cubic\", \"dofs\": []},"
      "\"data\": {\"file\": \"-\"}, \"inputs\": [], \"measured\": [], \"held_out\": [],"
      "\"unknown\": [], \"P0\": {}, \"Q\": {}, \"R\": {}, \"filters\": [{\"type\": \"ukf\"}]}",
      NULL);
  for (size_t i = 0; i < n_masses; i++)
    bsc_json_set(document, BSC_KEY("model.dofs.%zu.m", i), bsc_json_number(1), NULL);
  return bsc_scenario_new(document, NULL, NULL);
}

BscImport *bsc_import_start_new(void) {
  g_autoptr(BscScenario) chain = new_chain(1);
  return bsc_import_new(chain, FALSE);
}

void bsc_import_start_resize(BscImport *import, size_t n_masses) {
  g_autoptr(BscScenario) old = import->scenario;
  import->scenario = new_chain(n_masses);
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    for (guint j = 0; j < file->channels->len; j++) {
      BscChannelPlan *plan = file->channels->pdata[j];
      if (plan->signal != BSC_NONE)
        plan->signal = bsc_model_find(bsc_scenario_model(import->scenario),
                                      bsc_scenario_model(old)->signals[plan->signal].name);
    }
  }
}

static gboolean only_counts(BscTrace trace) {
  for (size_t k = 1; k < trace.count; k++)
    if (trace.values[k] < trace.values[k - 1])
      return FALSE;
  return TRUE;
}

static double variance_of(const Channel *channel) {
  return bsc_trace_moments(channel->values).variance;
}

static int by_path(gconstpointer a, gconstpointer b) {
  return bsc_text_compare_naturally((*(BscImportFile *const *)a)->path,
                                    (*(BscImportFile *const *)b)->path);
}

/* Every column that varies and may be a motion or a load. None is in use afterwards. */
static GArray *list_channels(const BscImport *import) {
  GArray *channels = g_array_new(FALSE, FALSE, sizeof(Channel));
  for (guint i = 0; i < import->files->len; i++) {
    BscImportFile *file = import->files->pdata[i];
    const BscNameHints of_file = bsc_hints_of_path(file->path);
    for (guint j = 0; j < file->channels->len; j++) {
      BscChannelPlan *plan = file->channels->pdata[j];
      *plan = (BscChannelPlan){plan->column, BSC_NONE, .factor = 1};
      if (!file->record)
        continue;
      const BscColumn *column = &file->record->columns[j];
      /* Only the moments are used, so the values may stand in for the times. */
      Channel channel = {file,
                         j,
                         bsc_hints_of_column(column),
                         {file->record->rows - 1, column->values + 1, column->values + 1}};
      if (!channel.hints.family && import->files->len > 1)
        channel.hints.family = of_file.family;
      if (!channel.hints.other && !only_counts(channel.values) && variance_of(&channel) > 0)
        g_array_append_val(channels, channel);
    }
  }
  return channels;
}

#define CHANNEL(channels, index) (&g_array_index(channels, Channel, index))

/* A column that nothing names counts only if no sensor is named, and then as an acceleration. */
static void settle_families(GArray *channels, GString *said) {
  gboolean any_named = FALSE;
  for (guint i = 0; i < channels->len; i++)
    any_named |= CHANNEL(channels, i)->hints.family && CHANNEL(channels, i)->hints.family != 'f';
  for (guint i = channels->len; i-- > 0;) {
    BscNameHints *hints = &CHANNEL(channels, i)->hints;
    if (!hints->family && any_named)
      g_array_remove_index(channels, i);
    else if (!hints->family)
      hints->family = 'a';
  }
  if (!any_named && channels->len > 0)
    g_string_append_printf(said, "%s ",
                           _("No name or unit says what the sensors read, so they are taken as "
                             "accelerations in m/s²."));
}

/* A chain moves along one line. */
static void keep_strongest_axis(GArray *channels, GString *said) {
  double energy[3] = {0};
  for (guint i = 0; i < channels->len; i++)
    if (CHANNEL(channels, i)->hints.axis && CHANNEL(channels, i)->hints.family != 'f')
      energy[CHANNEL(channels, i)->hints.axis - 'x'] += variance_of(CHANNEL(channels, i));
  if ((energy[0] > 0) + (energy[1] > 0) + (energy[2] > 0) < 2)
    return;
  const int best = energy[0] >= fmax(energy[1], energy[2]) ? 'x'
                   : energy[1] >= energy[2]                ? 'y'
                                                           : 'z';
  for (guint i = channels->len; i-- > 0;)
    if (CHANNEL(channels, i)->hints.axis && CHANNEL(channels, i)->hints.axis != best)
      g_array_remove_index(channels, i);
  g_string_append_printf(said, _("The direction that moves most, %c, is used."), best);
  g_string_append_c(said, ' ');
}

/* A file that holds one sensor names its place, whatever the column is called. */
static void take_places_from_files(GArray *channels) {
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = CHANNEL(channels, i);
    size_t own = 0;
    for (guint j = 0; j < channels->len; j++)
      own += CHANNEL(channels, j)->file == channel->file;
    if (own > 1 || channels->len == 1)
      continue;
    const BscNameHints of_file = bsc_hints_of_path(channel->file->path);
    channel->hints.ground |= of_file.ground;
    channel->hints.top |= of_file.top;
    channel->hints.number = of_file.number >= 0 ? of_file.number : channel->hints.number;
  }
}

static gboolean is_sensor(const Channel *channel) {
  return channel->hints.family != 'f' && !channel->hints.ground;
}

/* With no load recorded, the lowest accelerometer serves as the ground of all that is above it. */
static void find_ground(GArray *channels, GString *said) {
  Channel *lowest = NULL;
  gboolean has_input = FALSE;
  size_t sensors = 0;
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = CHANNEL(channels, i);
    has_input |= !is_sensor(channel) && strchr("af", channel->hints.family);
    sensors += is_sensor(channel) != FALSE;
    if (channel->hints.family == 'a' && !channel->hints.top &&
        (!lowest || (channel->hints.number >= 0 && channel->hints.number < lowest->hints.number)))
      lowest = channel;
  }
  if (has_input || sensors < 2 || !lowest)
    return;
  lowest->hints.ground = TRUE;
  const int level = lowest->hints.number;
  if (level == 0)
    return;
  for (guint i = 0; level > 0 && i < channels->len; i++)
    CHANNEL(channels, i)->hints.number -= level;
  g_string_append_printf(said, "%s ",
                         _("No load is named, so the first accelerometer is taken as the ground."));
}

/* The numbers are storeys if every sensor has one of its own, and they leave few out. */
static gboolean are_numbered(const GArray *channels) {
  for (guint i = 0; i < channels->len; i++) {
    const Channel *channel = CHANNEL(channels, i);
    if (!is_sensor(channel) || (channel->hints.top && channel->hints.number < 1))
      continue;
    if (channel->hints.number < 1 ||
        (guint)channel->hints.number > MIN(WIDEST_SKIP * channels->len, BSC_MAX_MASSES - 1))
      return FALSE;
    for (guint j = 0; j < i; j++)
      if (is_sensor(CHANNEL(channels, j)) &&
          CHANNEL(channels, j)->hints.family == channel->hints.family &&
          CHANNEL(channels, j)->hints.number == channel->hints.number)
        return FALSE;
  }
  return TRUE;
}

/* Returns the number of masses. */
static size_t place_channels(GArray *channels, GString *said) {
  const gboolean numbered = are_numbered(channels);
  size_t counts[G_MAXINT8 + 1] = {0}, n_masses = 0;
  gboolean has_roof = FALSE;
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = CHANNEL(channels, i);
    const gboolean is_roof = channel->hints.top && (!numbered || channel->hints.number < 1);
    has_roof |= is_sensor(channel) && is_roof;
    if (is_sensor(channel) && !is_roof)
      channel->mass =
          numbered ? (size_t)channel->hints.number : ++counts[(unsigned char)channel->hints.family];
    n_masses = MAX(n_masses, channel->mass);
  }
  n_masses = CLAMP(n_masses + (has_roof != FALSE), 1, BSC_MAX_MASSES);
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = CHANNEL(channels, i);
    const int number = channel->hints.number;
    if (channel->hints.family == 'f' && numbered && number >= 1 && (size_t)number <= n_masses)
      channel->mass = (size_t)number;
    else if (channel->mass == 0 && (is_sensor(channel) || channel->hints.family == 'f'))
      channel->mass = channel->hints.ground ? 1 : n_masses;
  }
  if (!numbered && n_masses > 1)
    g_string_append_printf(said, "%s ",
                           _("The sensors are taken in their order, from the ground up."));
  return n_masses;
}

/* Returns the sensors that got a signal. */
static GPtrArray *assign(BscImport *import, GArray *channels) {
  GPtrArray *sensors = g_ptr_array_new();
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = CHANNEL(channels, i);
    const char family = channel->hints.family;
    const size_t signal = bsc_model_find(
        bsc_scenario_model(import->scenario),
        channel->mass == 0 && family == 'a' ? "ag" : BSC_KEY("%c%zu", family, channel->mass));
    if (signal == BSC_NONE || bsc_import_find_plan(import, signal))
      continue;
    bsc_import_assign(import, channel->file, channel->column, signal);
    /* A structure that stays in place has no mean acceleration, so that is tilt or bias. */
    if (family == 'a')
      bsc_import_find_plan(import, signal)->zeroing = BSC_ZERO_MEAN;
    if (is_sensor(channel))
      g_ptr_array_add(sensors, channel);
  }
  return sensors;
}

static size_t find_split(const Channel *sensor, size_t rows) {
  const double mean = bsc_trace_moments(sensor->values).mean;
  double energy[BLOCKS] = {0}, total = 0, sum = 0;
  for (size_t k = 0; k + 1 < rows; k++) {
    const double square = pow(sensor->values.values[k] - mean, 2);
    energy[k * BLOCKS / rows] += isnan(square) ? 0 : square;
    total += isnan(square) ? 0 : square;
  }
  size_t best = BSC_NONE;
  for (size_t i = 0; i + 1 < BLOCKS && (best == BSC_NONE || sum < latest_split * total); i++) {
    sum += energy[i];
    if (sum >= earliest_split * total && (best == BSC_NONE || energy[i] < energy[best]))
      best = i;
  }
  return CLAMP(best == BSC_NONE ? rows : (best + 1) * rows / BLOCKS, FEWEST_TO_SPLIT / 2,
               rows - rows / 10);
}

static void choose_rows(BscImport *import, const Channel *sensor, GString *said) {
  const size_t rows = MIN(bsc_import_n_rows(import), sensor->file->record->rows);
  for (guint i = 0; i < import->files->len; i++) {
    const BscImportFile *file = import->files->pdata[i];
    if (file->record && bsc_record_starts_idle(file->record))
      import->crop.first = 1;
  }
  if (rows < FEWEST_TO_SPLIT)
    return;
  import->crop.end = find_split(sensor, rows);
  g_string_append_printf(said, _("The rows from %zu on are kept back, to validate the model on."),
                         import->crop.end);
}

char *bsc_import_start_guess(BscImport *import) {
  g_ptr_array_sort(import->files, by_path);
  g_autoptr(GArray) channels = list_channels(import);
  GString *said = g_string_new(NULL);
  settle_families(channels, said);
  keep_strongest_axis(channels, said);
  take_places_from_files(channels);
  find_ground(channels, said);
  bsc_import_start_resize(import, place_channels(channels, said));
  g_autoptr(GPtrArray) sensors = assign(import, channels);
  import->crop = (BscStretch){0};
  if (sensors->len >= FEWEST_TO_HOLD_OUT) {
    const Channel *middle = sensors->pdata[sensors->len / 2];
    ((BscChannelPlan *)middle->file->channels->pdata[middle->column])->held_out = TRUE;
  }
  if (sensors->len > 0)
    choose_rows(import, sensors->pdata[sensors->len - 1], said);
  return g_strchomp(g_string_free(said, FALSE));
}

/* What the files' names have in common, or else the first. */
static char *name_after_files(const BscJoining *joining) {
  char *title = g_filename_display_basename(bsc_joining_main(joining)->name);
  char *dot = strrchr(title, '.');
  size_t whole = dot && dot != title ? (size_t)(dot - title) : strlen(title), common = whole;
  for (guint i = 1; i < joining->files->len; i++) {
    g_autofree char *other =
        g_filename_display_basename(((const BscJoinedFile *)joining->files->pdata[i])->name);
    while (strncmp(title, other, common) != 0 || !g_utf8_validate(title, (gssize)common, NULL))
      common--;
  }
  while (common > 0 && strchr(" -_.", title[common - 1]))
    common--;
  title[common >= 3 ? common : whole] = '\0';
  return title;
}

typedef struct {
  double omega, displacement;
} Motion;

/* Of the last sensor that is measured. */
static Motion find_motion(const BscImportOutcome *outcome) {
  const BscScenario *scenario = outcome->scenario;
  const size_t count = bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED);
  const double dt = bsc_median_step(outcome->prepared.time, outcome->prepared.rows);
  Motion motion = {G_PI / (10 * dt), 1e-3};
  if (count == 0)
    return motion;
  const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, count - 1);
  const BscDataChannel *channel =
      outcome->joining.channels->pdata[bsc_import_outcome_find(outcome, signal)];
  const BscTrace trace = {outcome->prepared.rows, outcome->prepared.time, channel->values};
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscSpectrum spectrum = bsc_spectrum_new(arena, trace.values, trace.count, dt);
  double peak = 0;
  for (size_t i = 0; i < spectrum.count; i++)
    if (spectrum.density[i] > peak) {
      peak = spectrum.density[i];
      motion.omega = 2 * G_PI * spectrum.frequency[i];
    }
  const char family = *bsc_scenario_model(scenario)->signals[signal].family;
  motion.displacement =
      sqrt(bsc_trace_moments(trace).variance) / pow(motion.omega, family == 'a'   ? 2
                                                                  : family == 'v' ? 1
                                                                                  : 0);
  return motion;
}

static void put_number(JsonNode *document, const char *path, double value) {
  bsc_json_set(document, path, bsc_json_number(bsc_round_to_digits(value, 2)), NULL);
}

BscScenario *bsc_import_start_finish(const BscImportOutcome *outcome, const double *masses,
                                     GError **error) {
  JsonNode *document = bsc_scenario_copy_document(outcome->scenario);
  const size_t n = bsc_scenario_chain(outcome->scenario)->n_masses;
  const Motion motion = find_motion(outcome);
  double mean_mass = 0;
  for (size_t i = 0; i < n; i++)
    mean_mass += (masses ? masses[i] : 1) / (double)n;
  /* A uniform chain has ω₁ = 2 √(k/m) sin(π / (4n + 2)). */
  const double k = mean_mass * pow(motion.omega / (2 * sin(G_PI / (4 * (double)n + 2))), 2);
  const double c = 2 * usual_damping * k / motion.omega;
  for (size_t i = 0; i < n; i++) {
    bsc_json_set(document, BSC_KEY("model.dofs.%zu.m", i), bsc_json_number(masses ? masses[i] : 1),
                 NULL);
    put_number(document, BSC_KEY("model.dofs.%zu.k", i), k);
    put_number(document, BSC_KEY("model.dofs.%zu.c", i), c);
  }
  for (size_t i = 0; i < 2 * n; i++)
    bsc_json_set(document, BSC_KEY("unknown.%zu", i),
                 bsc_json_text(BSC_KEY("%c%zu", i < n ? 'k' : 'c', i % n + 1)), NULL);
  const double velocity = motion.displacement * motion.omega;
  put_number(document, "P0.u", pow(motion.displacement / 10, 2));
  put_number(document, "P0.v", pow(velocity / 10, 2));
  put_number(document, "P0.k", pow(k / 4, 2));
  put_number(document, "P0.c", pow(c / 2, 2));
  put_number(document, "Q.u", pow(motion.displacement / 1e4, 2));
  put_number(document, "Q.v", pow(velocity / 100, 2));
  g_autofree char *title = name_after_files(&outcome->joining);
  bsc_json_set(document, "title", bsc_json_text(title), NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(outcome->scenario), error);
}
