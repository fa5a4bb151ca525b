/* A scenario: a JSON document that is known to be valid, and the model that it describes.
 *
 * It never changes, so threads may share it, and undo is a list of them. An edit copies the
 * document, changes the copy, and makes a new scenario. Whatever computes reads its
 * typed options; bsc_scenario_root is for what shows and edits the document. */
#pragma once

#include "models/chain.h"
#include "models/model.h"
#include "scenario/schema.h"
#include "settings/value.h"

typedef struct BscScenario BscScenario;

/* Takes the document. Its relative paths start from `folder`; NULL is the working directory. */
BscScenario *bsc_scenario_new(JsonNode *document, const char *folder, GError **error);
/* Matrices or a file of modes without "modes" are reduced here, to count their states. This gives
 * that up once `stop` is due, with G_IO_ERROR_CANCELLED. */
BscScenario *bsc_scenario_new_until(JsonNode *document, const char *folder, const BscStop *stop,
                                    GError **error);
BscScenario *bsc_scenario_parse(const char *text, const char *folder, GError **error);

BscScenario *bsc_scenario_ref(BscScenario *scenario);
void bsc_scenario_unref(BscScenario *scenario);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscScenario, bsc_scenario_unref)

const BscScenarioOptions *bsc_scenario_options(const BscScenario *scenario);
BscValue bsc_scenario_root(const BscScenario *scenario);
BscValue bsc_scenario_filter_value(const BscScenario *scenario, size_t index);
BscModel *bsc_scenario_model(const BscScenario *scenario);
const char *bsc_scenario_folder(const BscScenario *scenario);

/* The scenario with one value replaced; see bsc_json_set. For several changes that are valid only
 * together, edit a copy of the document and pass it to bsc_scenario_new. */
BscScenario *bsc_scenario_with(const BscScenario *scenario, const char *path, JsonNode *value,
                               GError **error);
JsonNode *bsc_scenario_copy_document(const BscScenario *scenario);

size_t bsc_scenario_n_filters(const BscScenario *scenario);
const BscFilterOptions *bsc_scenario_filter(const BscScenario *scenario, size_t index);
const char *bsc_scenario_filter_name(const BscScenario *scenario, size_t index);

/* The signals in a list, as indices into the model's. */
size_t bsc_scenario_n_listed(const BscScenario *scenario, BscList list);
size_t bsc_scenario_listed(const BscScenario *scenario, BscList list, size_t index);
gboolean bsc_scenario_lists(const BscScenario *scenario, BscList list, size_t signal);

/* What a map keyed by signal or family gives a signal; the signal's own key wins. */
BscValue bsc_signal_entry(BscValue map, const BscSignal *signal);

/* A signal's options under "estimate". */
BscEstimateOptions bsc_scenario_estimate(const BscScenario *scenario, size_t signal);

/* And under "sensors". */
BscSensorOptions bsc_scenario_sensor(const BscScenario *scenario, size_t signal);

/* Where a signal's P0, Q or R is written. If nowhere, it describes a shared entry of 0 for the
 * family. */
typedef struct {
  gboolean exists;
  double value;
  size_t owner;    /* the filter whose own entry it is, or BSC_NONE for a shared one */
  gboolean family; /* keyed by the signal's family, not by its name */
} BscEntry;

/* What is in force for a signal: for one filter, or with BSC_NONE what they share. */
BscEntry bsc_scenario_find_entry(const BscScenario *scenario, size_t filter, BscNoise noise,
                                 size_t signal);
double bsc_scenario_variance(const BscScenario *scenario, size_t filter, BscNoise noise,
                             size_t signal);
double bsc_scenario_mean(const BscScenario *scenario, size_t filter, size_t signal);

/* The JsonNode of every path in a document or a part of one: each text under a key "file". */
GPtrArray *bsc_scenario_find_paths(BscValue value);

/* A path of the document, as one that can be opened. */
char *bsc_scenario_resolve(const BscScenario *scenario, const char *path);

/* The scenario's model if it is a chain of masses, and otherwise NULL. */
const BscChain *bsc_scenario_chain(const BscScenario *scenario);

/* Whether they differ at most in what changes no result: titles, figures, and which filters are
 * hidden. */
gboolean bsc_scenario_computes_alike(const BscScenario *a, const BscScenario *b);
