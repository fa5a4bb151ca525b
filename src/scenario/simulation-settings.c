#include "scenario/simulation-settings.h"

#include "base/error.h"
#include "models/structure/settings.h"
#include "models/structure/state.h"
#include "records/reader.h"
#include "scenario/correlation-check.h"
#include "scenario/signal-check.h"

#include <math.h>

#define MODERATE .least = -1e100, .most = 1e100

static const BscSetting damage_members[] = {
    {"parameter", BSC_SETTING_TEXT, N_("Parameter"), N_("The parameter that changes, such as k1"),
     .required = TRUE, BSC_INTO(BscDamage, parameter)},
    {"start", BSC_SETTING_NUMBER, N_("Start"), N_("When the change begins"), "s", BSC_NOT_NEGATIVE,
     BSC_INTO(BscDamage, start)},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"),
     N_("The time over which the parameter drifts; 0 is a sudden step"), "s", BSC_NOT_NEGATIVE,
     BSC_INTO(BscDamage, duration)},
    {"factor", BSC_SETTING_NUMBER, N_("Factor"),
     N_("Multiplies the parameter; 0.7 is a loss of 30 %"), .fallback = 1, MODERATE,
     BSC_INTO(BscDamage, factor)},
    {"offset", BSC_SETTING_NUMBER, N_("Offset"),
     N_("Added after the factor, in the parameter’s unit"), MODERATE, BSC_INTO(BscDamage, offset)},
    {0},
};

static const BscChoice faults[] = {
    {"bias", N_("Bias")}, {"dropout", N_("Dropout")}, {"outliers", N_("Outliers")}, {0}};

static const BscSetting fault_members[] = {
    {"sensor", BSC_SETTING_TEXT, N_("Sensor"),
     N_("The recorded signal that goes wrong, such as a2"), .required = TRUE,
     BSC_INTO(BscFault, sensor)},
    {"type", BSC_SETTING_CHOICE, N_("Fault"), N_("A constant error, lost samples, or wild ones"),
     .choices = faults, BSC_INTO(BscFault, type)},
    {"start", BSC_SETTING_NUMBER, N_("Start"), N_("When the fault begins"), "s", BSC_NOT_NEGATIVE,
     BSC_INTO(BscFault, start)},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"),
     N_("How long the fault lasts; 0 is to the end"), "s", BSC_NOT_NEGATIVE,
     BSC_INTO(BscFault, duration)},
    {"size", BSC_SETTING_NUMBER, N_("Size"),
     N_("The bias, or the outliers’ standard deviation, in the signal’s unit"), .fallback = 1,
     MODERATE, .only = "bias outliers", BSC_INTO(BscFault, size)},
    {"lost", BSC_SETTING_NUMBER, N_("Share lost"), N_("The chance that a sample is missing"),
     .fallback = 1, .least = 0, .most = 1, .only = "dropout", BSC_INTO(BscFault, lost)},
    {"share", BSC_SETTING_NUMBER, N_("Share affected"),
     N_("The chance that a sample is an outlier"), .fallback = .05, .least = 0, .most = 1,
     .only = "outliers", BSC_INTO(BscFault, share)},
    {0},
};

static const BscSetting damage_setting = {
    .kind = BSC_SETTING_OBJECT, .members = damage_members, BSC_ITEM(BscDamage)};
static const BscSetting fault_setting = {
    .kind = BSC_SETTING_OBJECT, .members = fault_members, BSC_ITEM(BscFault)};

const BscSetting bsc_simulation_settings[] = {
    {"dt", BSC_SETTING_NUMBER, N_("Sample time"), N_("The time between rows"), "s",
     .fallback = .005, .least = 1e-12, .most = 1e12, BSC_INTO(BscSimulationOptions, dt)},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"), N_("The length of the record"), "s",
     .fallback = 10, .positive = TRUE, BSC_INTO(BscSimulationOptions, duration)},
    {"seed", BSC_SETTING_INTEGER, N_("Record seed"),
     N_("Fixes the record; the scenario’s seed by default"), .fallback = 1, .least = 0,
     .most = BSC_MAX_SEED, BSC_INTO(BscSimulationOptions, seed),
     BSC_GIVEN(BscSimulationOptions, has_seed)},
    {"noise", BSC_SETTING_NUMBER, N_("Sensor noise"),
     N_("In percent of each signal’s standard deviation"), "%", .fallback = 3, .least = 0,
     .most = 1e6, BSC_INTO(BscSimulationOptions, noise_percent)},
    {"modes", BSC_SETTING_INTEGER, N_("True modes"),
     N_("How many modes a structure’s truth keeps; the model’s by default"), .least = 1,
     .most = BSC_MAX_MODES, BSC_INTO(BscSimulationOptions, modes)},
    {"excitation", BSC_SETTING_LIST, N_("Excitation"), N_("The loads; those on one input add up"),
     .most = 1000, .members = &bsc_excitation_setting, BSC_INTO(BscSimulationOptions, excitation)},
    {"damage", BSC_SETTING_LIST, N_("Damage"),
     N_("True parameters that step or drift during the record"), .most = 1000,
     .members = &damage_setting, BSC_INTO(BscSimulationOptions, damage)},
    {"faults", BSC_SETTING_LIST, N_("Sensor faults"), N_("Sensors that go wrong during the record"),
     .most = 1000, .members = &fault_setting, BSC_INTO(BscSimulationOptions, faults)},
    {"parameters", BSC_SETTING_MAP, N_("True parameters"),
     N_("Where the truth differs from the model"), .members = &bsc_mean_setting,
     BSC_INTO(BscSimulationOptions, parameters)},
    {"x0", BSC_SETTING_MAP, N_("True start"), N_("The true state at the first row; 0 by default"),
     .members = &bsc_mean_setting, BSC_INTO(BscSimulationOptions, noise.x0)},
    {"P0", BSC_SETTING_MAP, N_("Random start"),
     N_("The variance of a random addition to the true start"), .members = &bsc_variance_setting,
     BSC_INTO(BscSimulationOptions, noise.variances[BSC_NOISE_P0])},
    {"Q", BSC_SETTING_MAP, N_("True process noise"),
     N_("The variance added to the truth in each step"), .members = &bsc_variance_setting,
     BSC_INTO(BscSimulationOptions, noise.variances[BSC_NOISE_Q])},
    {"R", BSC_SETTING_MAP, N_("True sensor noise"),
     N_("A sensor’s variance, in place of the percentage"), .members = &bsc_variance_setting,
     BSC_INTO(BscSimulationOptions, noise.variances[BSC_NOISE_R])},
    {"correlation", BSC_SETTING_OBJECT, N_("True correlations"),
     N_("Lists of [signal, signal, coefficient] within the true P0, Q and R"),
     .members = bsc_correlation_settings, BSC_INTO(BscSimulationOptions, correlation)},
    {"noise_range", BSC_SETTING_NUMBER, N_("Uneven sensor noise"),
     N_("Each sample’s deviation is up to this many times above or below the usual one"),
     .fallback = 1, .least = 1, .most = 1e6, BSC_INTO(BscSimulationOptions, noise_range)},
    {"process_mixture", BSC_SETTING_LIST, N_("Process noise mixture"),
     N_("Makes the true process noise a mixture of rescaled copies"), BSC_MIXTURE_ITEMS,
     BSC_INTO(BscSimulationOptions, process_mixture)},
    {"measurement_mixture", BSC_SETTING_LIST, N_("Measurement noise mixture"),
     N_("Makes the true sensor noise a mixture, as for outliers"), BSC_MIXTURE_ITEMS,
     BSC_INTO(BscSimulationOptions, measurement_mixture)},
    {0},
};

double bsc_simulation_rows(const BscSimulationOptions *options) {
  return round(options->duration / options->dt);
}

static gboolean check_targets(const BscSimulationOptions *options, const BscModel *model,
                              GError **error) {
  gboolean sound = TRUE;
  for (size_t i = 0; sound && i < options->excitation.count; i++)
    sound = bsc_check_signal(model, BSC_KEY("excitation.%zu.input", i),
                             options->excitation.items[i].input, BSC_INPUTS, FALSE, error);
  for (size_t i = 0; sound && i < options->damage.count; i++)
    sound = bsc_check_signal(model, BSC_KEY("damage.%zu.parameter", i),
                             options->damage.items[i].parameter, BSC_PARAMETERS, FALSE, error);
  for (size_t i = 0; sound && i < options->faults.count; i++)
    sound =
        bsc_check_signal(model, BSC_KEY("faults.%zu.sensor", i), options->faults.items[i].sensor,
                         BSC_SENSORS | BSC_INPUTS, FALSE, error);
  return sound;
}

gboolean bsc_simulation_check(const BscSimulationOptions *options, const BscModel *model,
                              GError **error) {
  const double rows = bsc_simulation_rows(options);
  if (rows < 2 || rows > BSC_RECORD_MAX_ROWS)
    return bsc_fail_at(error, "data.simulate.duration",
                       _("gives %.3g rows; there must be from 2 to %d"), rows, BSC_RECORD_MAX_ROWS);
  const BscStructure *structure = bsc_model_structure(model);
  if (options->modes > 0 && !structure)
    return bsc_fail_at(error, "data.simulate.modes", _("only a structure has modes to keep"));
  if (options->modes > 0 && options->modes < structure->n_modes)
    return bsc_fail_at(error, "data.simulate.modes", _("must be at least the model’s %zu"),
                       structure->n_modes);
  return (check_targets(options, model, error) &&
          bsc_check_signal_keys(model, "parameters", &options->parameters.keys, BSC_PARAMETERS,
                                error) &&
          bsc_check_noise_keys(model, &options->noise, BSC_STATES, error) &&
          bsc_check_correlations(model, &options->correlation, BSC_STATES, error)) ||
         bsc_error_nest(error, "data.simulate");
}
