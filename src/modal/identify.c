#include "modal/identify.h"

#include "base/error.h"
#include "modal/polish.h"
#include "modal/stable-poles.h"

#include <math.h>
#include <string.h>

/* A lower rate must leave rows enough for a future of so many values, which bounds the order. */
enum { RATE_STEP = 4, USEFUL_FUTURE = 14 };
/* In cycles a row: the highest frequency of a band at the record's rate, and at a lowered one. */
static const double own_top = .45, lowered_top = .3;
/* Bands overlap by this factor, so that a mode on their border is whole in one of them. */
static const double overlap = 1.08;

typedef struct {
  BscIdentification *found;
  GArray *modes, *poles, *lines;
  gboolean examined, predictable;
  GCancellable *cancellable;
} Search;

double bsc_identification_agreement(const BscIdentification *identification,
                                    const double complex *a, const double complex *b) {
  const size_t sensors = identification->ports.n_outputs;
  g_autofree double complex *both = g_new(double complex, 2 * sensors);
  size_t count = 0;
  for (size_t i = 0; i < sensors; i++)
    if (!isnan(creal(a[i])) && !isnan(creal(b[i]))) {
      both[count] = a[i] / identification->deviations[i];
      both[sensors + count++] = b[i] / identification->deviations[i];
    }
  return count > 1 ? bsc_shape_agreement(both, both + sensors, count) : (double)NAN;
}

double complex bsc_identification_scale(const BscIdentification *identification,
                                        const double complex *shape, const double complex *target) {
  double complex product = 0;
  double length = 0;
  for (size_t i = 0; i < identification->ports.n_outputs; i++)
    if (!isnan(creal(shape[i])) && !isnan(creal(target[i]))) {
      const double variance = pow(identification->deviations[i], 2);
      product += conj(shape[i]) * target[i] / variance;
      length += bsc_squared_magnitude(shape[i]) / variance;
    }
  return length > 0 ? product / length : 0;
}

/* A frequency that drifts with the amplitude splits into neighbours of one shape. */
static gboolean are_one(const BscIdentification *found, const BscRecordMode *a,
                        const BscRecordMode *b) {
  const double agreement = bsc_identification_agreement(found, a->shape, b->shape);
  const double width = fmin(a->mode.damping + b->mode.damping, .1);
  return fabs(log(a->mode.frequency / b->mode.frequency)) <
             (isnan(agreement) ? .015 : .04) + width &&
         !(agreement < .9);
}

/* A nonlinearity echoes a strong mode faintly at whole multiples of its frequency. */
static gboolean is_harmonic(const BscRecordMode *mode, const BscRecordMode *of) {
  const double ratio = mode->mode.frequency / of->mode.frequency;
  return mode->share < BSC_FAINT_SHARE * of->share && !mode->driven && ratio > 1.5 &&
         ratio < 12.5 && fabs(ratio / round(ratio) - 1) < .01;
}

static void add_mode(Search *search, const BscBand *band, const BscPole *pole) {
  const BscIdentification *found = search->found;
  /* A pole's doubt is that of the best estimate there could be. With no known input this one
   * scatters about twice as far, and its damping, on which the doubt rests, often comes out too
   * low. */
  const double doubt = pole->doubt * (found->ports.n_inputs > 0 ? 1 : 3);
  const BscRecordMode mode = {pole->mode,
                              BSC_NEW(found->arena, double complex, found->ports.n_outputs),
                              pole->share, pole->driven > .6, doubt};
  for (size_t i = 0; i < found->ports.n_outputs; i++)
    mode.shape[i] = NAN;
  for (size_t i = 0; i < band->n_sensors; i++)
    mode.shape[band->places[i]] = pole->shape[i] * found->deviations[band->places[i]];
  bsc_shape_normalise(mode.shape, found->ports.n_outputs);
  g_array_append_val(search->modes, mode);
}

static void add_line(Search *search, const BscBand *band, const BscBandSpectra *spectra, size_t k) {
  const BscPorts *ports = &search->found->ports;
  BscArena *arena = search->found->arena;
  const size_t l = ports->n_outputs, m = ports->n_inputs;
  const BscSpectralLine line = {(double)k * spectra->resolution, BSC_NEW(arena, double, l),
                                BSC_NEW(arena, double, l), BSC_NEW(arena, double complex, (l * m))};
  for (size_t i = 0; i < l; i++)
    line.power[i] = line.coherence[i] = NAN;
  for (size_t i = 0; i < l * m; i++)
    line.response[i] = NAN;
  for (size_t i = 0; i < band->n_sensors; i++) {
    const size_t from = k * band->n_sensors + i, to = band->places[i];
    line.power[to] = spectra->power[from];
    if (m == 0 || band->n_inputs < m)
      continue;
    line.coherence[to] = spectra->coherence[from];
    memcpy(line.response + to * m, spectra->response + from * m, m * sizeof(double complex));
  }
  g_array_append_val(search->lines, line);
}

/* The band answers for the frequencies from `low` to `high`. */
static void examine(Search *search, BscBand *band, double low, double high) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  band->low = low / overlap;
  band->high = high * overlap;
  const BscBandSpectra spectra = bsc_band_spectra(arena, band);
  const BscSubspace subspace = bsc_subspace_solve(arena, band, search->cancellable);
  g_autoptr(GArray) poles = subspace.poles,
                    modes = bsc_find_stable_modes(&subspace, band, &spectra);
  bsc_polish_modes(band, (BscPole *)modes->data, modes->len);
  search->examined = TRUE;
  search->predictable |= subspace.predictable;
  for (guint i = 0; i < modes->len; i++)
    add_mode(search, band, &g_array_index(modes, BscPole, i));
  for (guint i = 0; i < poles->len; i++) {
    const BscPole *pole = &g_array_index(poles, BscPole, i);
    const BscDiagramPole point = {pole->mode.frequency, pole->order, pole->stable};
    if (point.frequency > low && point.frequency <= high)
      g_array_append_val(search->poles, point);
  }
  for (size_t k = spectra.lines; k-- > 1;)
    if ((double)k * spectra.resolution > low && (double)k * spectra.resolution <= high)
      add_line(search, band, &spectra, k);
}

/* The next rate that still has rows enough, or NULL. */
static BscRate *next_rate(const BscRate *rate, BscArena *arena, BscBand *band) {
  for (size_t factor = RATE_STEP; factor > 1; factor /= 2) {
    if (rate->n_sensors *
            bsc_band_horizon(bsc_rate_lower_rows(rate, factor), rate->n_inputs + rate->n_sensors) <
        USEFUL_FUTURE)
      continue;
    g_autoptr(BscRate) lower = bsc_rate_lower(rate, factor);
    *band = bsc_band_new(arena, lower);
    if (band->horizon > 0)
      return g_steal_pointer(&lower);
  }
  return NULL;
}

/* Takes the rate. */
static void descend(Search *search, BscRate *first) {
  g_autoptr(BscRate) rate = first;
  g_autoptr(BscArena) arena = bsc_arena_new();
  BscBand band = bsc_band_new(arena, rate), below;
  double high = own_top / rate->dt;
  while (rate && !g_cancellable_is_cancelled(search->cancellable)) {
    BscRate *lower = next_rate(rate, arena, &below);
    /* Less than one cycle in the record is a drift. */
    const double low = lower ? lowered_top / overlap / lower->dt : 1 / search->found->duration;
    if (band.horizon > 0)
      examine(search, &band, low, high);
    bsc_rate_free(rate);
    rate = lower;
    band = below;
    high = low;
  }
}

static int by_falling_share(gconstpointer a, gconstpointer b) {
  const BscRecordMode *first = a, *second = b;
  return (first->share < second->share) - (first->share > second->share);
}

static void keep_distinct_modes(BscIdentification *found, GArray *candidates) {
  g_array_sort(candidates, by_falling_share);
  found->modes = BSC_NEW(found->arena, BscRecordMode, candidates->len);
  for (guint i = 0; i < candidates->len; i++) {
    const BscRecordMode *mode = &g_array_index(candidates, BscRecordMode, i);
    gboolean known = FALSE;
    for (size_t j = 0; j < found->n_modes; j++)
      known |= are_one(found, mode, &found->modes[j]) || is_harmonic(mode, &found->modes[j]);
    if (known)
      continue;
    size_t at = found->n_modes++;
    for (; at > 0 && found->modes[at - 1].mode.frequency > mode->mode.frequency; at--)
      found->modes[at] = found->modes[at - 1];
    found->modes[at] = *mode;
  }
}

static void finish(const Search *search) {
  BscIdentification *found = search->found;
  keep_distinct_modes(found, search->modes);
  found->n_poles = search->poles->len;
  found->poles = BSC_NEW(found->arena, BscDiagramPole, found->n_poles);
  for (size_t i = 0; i < found->n_poles; i++)
    found->poles[i] = g_array_index(search->poles, BscDiagramPole, i);
  found->n_lines = search->lines->len;
  found->lines = BSC_NEW(found->arena, BscSpectralLine, found->n_lines);
  for (size_t i = 0; i < found->n_lines; i++)
    found->lines[i] = g_array_index(search->lines, BscSpectralLine, found->n_lines - 1 - i);
}

static BscIdentification *identification_new(const BscRate *rate) {
  BscIdentification *found = g_atomic_rc_box_new0(BscIdentification);
  const size_t m = rate->n_inputs, l = rate->n_sensors;
  found->arena = bsc_arena_new();
  size_t *signals = BSC_NEW(found->arena, size_t, m + l);
  for (size_t i = 0; i < m + l; i++)
    signals[i] = rate->channels[i].signal;
  found->ports = (BscPorts){signals, signals + m, m, l};
  found->deviations = BSC_NEW(found->arena, double, l);
  for (size_t i = 0; i < l; i++)
    found->deviations[i] = sqrt(rate->channels[m + i].variance);
  found->dt = rate->dt;
  found->duration = rate->dt * (double)rate->rows;
  return found;
}

/* Takes the rate. Where every sensor is slower than the rows, the fastest one sets the first rate.
 */
static BscRate *at_sensors_rate(BscRate *rate) {
  double step = INFINITY;
  for (size_t i = 0; i < rate->n_sensors; i++)
    step = fmin(step, rate->channels[rate->n_inputs + i].own_step);
  const size_t factor = (size_t)round(step / rate->dt);
  if (factor < 2)
    return rate;
  g_autoptr(BscRate) fast = rate;
  return bsc_rate_lower(fast, factor);
}

static gboolean refuse_short(const BscDataset *dataset, size_t channels, GError **error) {
  return bsc_fail(error,
                  _("the record is too short to show modes: it has %zu rows, and these signals "
                    "need at least %zu without a long gap"),
                  dataset->rows, bsc_band_fewest_rows(channels));
}

static gboolean search_record(Search *search, const BscScenario *scenario,
                              const BscDataset *dataset, GError **error) {
  const size_t measured = bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED);
  if (measured == 0)
    return bsc_fail_at(error, "measured", _("modes can only be found from a measured signal"));
  if (dataset->rows < bsc_band_fewest_rows(1))
    return refuse_short(dataset, measured + dataset->timeline->sampling.n_inputs, error);
  g_autoptr(BscRate) rate = bsc_rate_new(scenario, dataset);
  const size_t channels = rate->n_inputs + rate->n_sensors;
  if (rate->n_sensors == 0)
    return bsc_fail(error, _("every measured signal is constant, so the record shows no motion; "
                             "check its columns and rows"));
  search->found = identification_new(rate);
  descend(search, at_sensors_rate(g_steal_pointer(&rate)));
  if (g_cancellable_set_error_if_cancelled(search->cancellable, error))
    return FALSE;
  if (!search->examined)
    return refuse_short(dataset, channels, error);
  return search->predictable ||
         bsc_fail(error, _("the measured signals look like noise alone: no linear model predicts "
                           "them from their past; check the columns, or record a stronger motion"));
}

BscIdentification *bsc_identify(const BscScenario *scenario, const BscDataset *dataset,
                                GCancellable *cancellable, GError **error) {
  g_autoptr(GArray) modes = g_array_new(FALSE, FALSE, sizeof(BscRecordMode)),
                    poles = g_array_new(FALSE, FALSE, sizeof(BscDiagramPole)),
                    lines = g_array_new(FALSE, FALSE, sizeof(BscSpectralLine));
  Search search = {NULL, modes, poles, lines, .cancellable = cancellable};
  if (search_record(&search, scenario, dataset, error) && search.found)
    finish(&search);
  else
    g_clear_pointer(&search.found, bsc_identification_unref);
  return search.found;
}

const char *bsc_identification_no_modes_text(void) {
  return _("no mode is stable over the model orders; the record may be too short or too noisy, or "
           "the system may not oscillate");
}

BscIdentification *bsc_identification_ref(BscIdentification *identification) {
  return g_atomic_rc_box_acquire(identification);
}

static void clear(gpointer data) {
  bsc_arena_free(((BscIdentification *)data)->arena);
}

void bsc_identification_unref(BscIdentification *identification) {
  g_atomic_rc_box_release_full(identification, clear);
}
