#include "scenario/schema.h"

#include "base/error.h"
#include "filters/registry.h"
#include "models/registry.h"
#include "scenario/data-settings.h"
#include "scenario/simulation-settings.h"

#include <math.h>

const char *const bsc_list_keys[] = {"inputs", "measured", "held_out", "report", "unknown"};

static const BscSetting name_item = {.kind = BSC_SETTING_TEXT, BSC_ITEM(const char *)};

/* In the order of BscPriorShape. */
static const BscChoice priors[] = {{"normal", N_("Normal")}, {"uniform", N_("Uniform")}, {0}};

/* In the order of BscProcess. */
static const BscChoice processes[] = {{"walk", N_("Random walk")},
                                      {"matern12", N_("Matérn 1/2")},
                                      {"matern32", N_("Matérn 3/2")},
                                      {"white", N_("White noise")},
                                      {0}};

static const BscSetting estimate_members[] = {
    {"prior", BSC_SETTING_CHOICE, N_("Prior"),
     N_("Normal takes x0 and P0; uniform takes the two limits"), .choices = priors,
     BSC_INTO(BscEstimateOptions, prior)},
    {"low", BSC_SETTING_NUMBER, N_("Lower limit"), N_("Of a uniform prior"), .least = -1e100,
     .most = 1e100, BSC_INTO(BscEstimateOptions, low), BSC_GIVEN(BscEstimateOptions, has_low)},
    {"high", BSC_SETTING_NUMBER, N_("Upper limit"), N_("Of a uniform prior"), .least = -1e100,
     .most = 1e100, BSC_INTO(BscEstimateOptions, high), BSC_GIVEN(BscEstimateOptions, has_high)},
    {"logarithm", BSC_SETTING_BOOLEAN, N_("Keep positive"),
     N_("Estimates a parameter by its logarithm"), BSC_INTO(BscEstimateOptions, logarithm)},
    {"process", BSC_SETTING_CHOICE, N_("Process"),
     N_("How an unknown input varies; Q is its own variance, unless it is a random walk"),
     .choices = processes, BSC_INTO(BscEstimateOptions, process)},
    {"length", BSC_SETTING_NUMBER, N_("Correlation time"), N_("Of a Matérn process"), "s",
     .fallback = .1, .least = 1e-9, .most = 1e9, BSC_INTO(BscEstimateOptions, length),
     BSC_GIVEN(BscEstimateOptions, has_length)},
    {"min", BSC_SETTING_NUMBER, N_("Never below"), N_("A bound that holds in every row"),
     .fallback = -INFINITY, .least = -1e100, .most = 1e100, BSC_INTO(BscEstimateOptions, min),
     BSC_GIVEN(BscEstimateOptions, has_min)},
    {"max", BSC_SETTING_NUMBER, N_("Never above"), N_("A bound that holds in every row"),
     .fallback = INFINITY, .least = -1e100, .most = 1e100, BSC_INTO(BscEstimateOptions, max),
     BSC_GIVEN(BscEstimateOptions, has_max)},
    {0},
};
static const BscSetting estimate_item = {
    .kind = BSC_SETTING_OBJECT, .members = estimate_members, BSC_ITEM(BscEstimateOptions)};

/* In the order of BscObjective. */
static const BscChoice objectives[] = {
    {"held-out", N_("Held-out error")}, {"likelihood", N_("Likelihood")}, {0}};

static const BscSetting tuning_members[] = {
    {"objective", BSC_SETTING_CHOICE, N_("Objective"),
     N_("What a search improves; the likelihood, if no signal is held out"), .choices = objectives,
     BSC_INTO(BscTuningOptions, objective), BSC_GIVEN(BscTuningOptions, has_objective)},
    {"fit", BSC_SETTING_NUMBER, N_("Share to fit"),
     N_("Tunes on this first share of the record, and scores the rest apart"), .fallback = 1,
     .least = .05, .most = 1, BSC_INTO(BscTuningOptions, fit)},
    {"locked", BSC_SETTING_LIST, N_("Locked"),
     N_("Entries that automatic tuning leaves alone, such as R.u1, or all of Q or R"),
     .members = &name_item, BSC_INTO(BscTuningOptions, locked)},
    {0},
};

static const BscSetting decades_item = {BSC_ITEM(double), .kind = BSC_SETTING_NUMBER, .fallback = 1,
                                        .least = .01, .most = 10};

static const BscSetting infer_members[] = {
    {"draws", BSC_SETTING_INTEGER, N_("Draws"),
     N_("More take longer, and give a smaller Monte Carlo error"), .fallback = 2000, .least = 200,
     .most = 1000000, BSC_INTO(BscInferOptions, draws)},
    {"moves", BSC_SETTING_INTEGER, N_("Most moves"),
     N_("Metropolis moves of each draw in a stage; it takes fewer once the draws have mixed"),
     .fallback = 30, .least = 1, .most = 10000, BSC_INTO(BscInferOptions, moves)},
    {"Q", BSC_SETTING_MAP, N_("Unknown process noise"),
     N_("Entries of Q to infer too, each with how many decades it may be off"),
     .members = &decades_item, BSC_INTO(BscInferOptions, q)},
    {"R", BSC_SETTING_MAP, N_("Unknown measurement noise"),
     N_("Entries of R to infer too, each with how many decades it may be off"),
     .members = &decades_item, BSC_INTO(BscInferOptions, r)},
    {"length", BSC_SETTING_MAP, N_("Unknown correlation times"),
     N_("Matérn inputs whose length to infer too, each with how many decades it may be off"),
     .members = &decades_item, BSC_INTO(BscInferOptions, length)},
    {0},
};

static const BscSetting members[] = {
    {"version", BSC_SETTING_INTEGER, N_("Version"), N_("The version of the file format"),
     .fallback = BSC_SCENARIO_VERSION, .positive = TRUE, BSC_INTO(BscScenarioOptions, version)},
    {"title", BSC_SETTING_TEXT, N_("Title"),
     N_("Shown in the window, on reports, and on figures that ask for it"),
     BSC_INTO(BscScenarioOptions, title)},
    {"description", BSC_SETTING_TEXT, N_("Description"), N_("What the scenario is meant to show"),
     BSC_INTO(BscScenarioOptions, description)},
    {"model", BSC_SETTING_OBJECT, N_("System"), N_("The model that the filters use"),
     .required = TRUE, .members = bsc_model_settings, BSC_INTO(BscScenarioOptions, model)},
    {"data", BSC_SETTING_OBJECT, N_("Data"), N_("The record, read or simulated"), .required = TRUE,
     .members = bsc_data_settings, BSC_INTO(BscScenarioOptions, data)},
    {"inputs", BSC_SETTING_LIST, N_("Inputs"), N_("The loads that act"), .members = &name_item,
     BSC_INTO(BscScenarioOptions, lists[BSC_LIST_INPUTS])},
    {"measured", BSC_SETTING_LIST, N_("Measured"),
     N_("The signals that the filters see; none gives an open-loop prediction"),
     .members = &name_item, BSC_INTO(BscScenarioOptions, lists[BSC_LIST_MEASURED])},
    {"held_out", BSC_SETTING_LIST, N_("Held out"), N_("Signals that are scored but never filtered"),
     .members = &name_item, BSC_INTO(BscScenarioOptions, lists[BSC_LIST_HELD_OUT])},
    {"report", BSC_SETTING_LIST, N_("Virtual sensors"),
     N_("Further signals to estimate, such as drifts and restoring forces"), .members = &name_item,
     BSC_INTO(BscScenarioOptions, lists[BSC_LIST_REPORT])},
    {"unknown", BSC_SETTING_LIST, N_("Unknown"), N_("The parameters and inputs to estimate"),
     .members = &name_item, BSC_INTO(BscScenarioOptions, lists[BSC_LIST_UNKNOWN])},
    {"estimate", BSC_SETTING_MAP, N_("How to estimate"), N_("Options for a state or an unknown"),
     .members = &estimate_item, BSC_INTO(BscScenarioOptions, estimate)},
    BSC_NOISE_SETTINGS(BscScenarioOptions),
    {"correlation", BSC_SETTING_OBJECT, N_("Correlations"),
     N_("Lists of [signal, signal, coefficient] within P0, Q and R"),
     .members = bsc_correlation_settings, BSC_INTO(BscScenarioOptions, correlation)},
    {"sensors", BSC_SETTING_MAP, N_("Sensor options"), N_("How a sensor or a family of them reads"),
     .members = &bsc_sensor_setting, BSC_INTO(BscScenarioOptions, sensors)},
    {"validation", BSC_SETTING_OBJECT, N_("Validation"),
     N_("What the model is replayed on in open loop"), .members = bsc_validation_settings,
     BSC_INTO(BscScenarioOptions, validation)},
    {"tuning", BSC_SETTING_OBJECT, N_("Tuning"), N_("How Q and R are tuned automatically"),
     .members = tuning_members, BSC_INTO(BscScenarioOptions, tuning)},
    {"fatigue", BSC_SETTING_MAP, N_("Fatigue"), N_("The signals whose cycles are counted"),
     .members = &bsc_fatigue_setting, BSC_INTO(BscScenarioOptions, fatigue)},
    {"infer", BSC_SETTING_OBJECT, N_("Posterior"),
     N_("How the posterior of the whole record is drawn"), .members = infer_members,
     BSC_INTO(BscScenarioOptions, infer)},
    {"seed", BSC_SETTING_INTEGER, N_("Seed"), N_("The same seed gives the same result"),
     .fallback = 1, .least = 0, .most = BSC_MAX_SEED, BSC_INTO(BscScenarioOptions, seed)},
    {"filters", BSC_SETTING_LIST, N_("Filters"), N_("The filters to run"), .most = BSC_MAX_FILTERS,
     .members = &bsc_filter_setting, BSC_INTO(BscScenarioOptions, filters)},
    {"figures", BSC_SETTING_MAP, N_("Figures"), N_("How each view is exported, by the view’s name"),
     .members = &bsc_figure_setting, BSC_INTO(BscScenarioOptions, figures)},
    {0},
};

const BscSetting bsc_scenario_setting = {
    .kind = BSC_SETTING_OBJECT, .members = members, BSC_ITEM(BscScenarioOptions)};
