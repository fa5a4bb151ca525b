#include "models/equations.h"

#include "base/error.h"
#include "models/declaration.h"
#include "models/equations-lowering.h"
#include "models/equations-parser.h"

#include <string.h>

enum { MOST_TERMS = 20000 };

#define NAME_SETTING BSC_NAME_SETTING(BscDeclaration)
#define UNIT_SETTING BSC_UNIT_SETTING(BscDeclaration)

static const BscSetting state_members[] = {
    NAME_SETTING,
    {"equation", BSC_SETTING_TEXT, N_("Equation"),
     N_("The state’s time derivative, or in a discrete model its next value"), .required = TRUE,
     BSC_INTO(BscDeclaration, equation)},
    UNIT_SETTING,
    {0},
};
static const BscSetting output_members[] = {
    NAME_SETTING,
    {"equation", BSC_SETTING_TEXT, N_("Equation"),
     N_("The output’s value; other equations may use it by name"), .required = TRUE,
     BSC_INTO(BscDeclaration, equation)},
    UNIT_SETTING,
    {0},
};
static const BscSetting parameter_members[] = {
    NAME_SETTING,
    {"value", BSC_SETTING_NUMBER, N_("Value"), N_("The value, or the first guess if it is unknown"),
     .fallback = 1, .required = TRUE, BSC_INTO(BscDeclaration, value)},
    UNIT_SETTING,
    {0},
};
static const BscSetting named_members[] = {NAME_SETTING, UNIT_SETTING, {0}};

const BscSetting bsc_state_setting = {
    .kind = BSC_SETTING_OBJECT, .members = state_members, BSC_ITEM(BscDeclaration)};
const BscSetting bsc_output_setting = {
    .kind = BSC_SETTING_OBJECT, .members = output_members, BSC_ITEM(BscDeclaration)};
const BscSetting bsc_parameter_setting = {
    .kind = BSC_SETTING_OBJECT, .members = parameter_members, BSC_ITEM(BscDeclaration)};
const BscSetting bsc_named_setting = {.kind = BSC_SETTING_OBJECT,
                                      .members = named_members,
                                      .shorthand = "name",
                                      BSC_ITEM(BscDeclaration)};

/* In the order of the model's signals. */
static const struct {
  const char *key, *description;
} lists[] = {
    [BSC_ROLE_STATE] = {"states", N_("State")},
    [BSC_ROLE_PARAMETER] = {"parameters", N_("Parameter")},
    [BSC_ROLE_INPUT] = {"inputs", N_("Input")},
    [BSC_ROLE_NOISE] = {"noise", N_("Process noise")},
    [BSC_ROLE_OUTPUT] = {"outputs", N_("Output")},
};

static BscDeclarations declared(const BscModelOptions *options, BscRole role) {
  return (BscDeclarations[]){[BSC_ROLE_STATE] = options->states,
                             [BSC_ROLE_PARAMETER] = options->parameters,
                             [BSC_ROLE_INPUT] = options->inputs,
                             [BSC_ROLE_NOISE] = options->noise,
                             [BSC_ROLE_OUTPUT] = options->outputs}[role];
}

static gboolean check_entry(const BscDeclaration *entry, const char *path, GHashTable *names,
                            GError **error) {
  if (bsc_parser_is_function(entry->name) || g_str_equal(entry->name, "pi"))
    return bsc_fail_at(error, BSC_KEY("%s.name", path),
                       _("“%s” already has a meaning in equations"), entry->name);
  return bsc_declaration_check(entry, path, names, error);
}

static gboolean add_signals(BscModel *model, const BscModelOptions *options, GError **error) {
  g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
  for (BscRole role = 0; role < G_N_ELEMENTS(lists); role++)
    for (size_t i = 0; i < declared(options, role).count; i++) {
      g_autofree char *path = g_strdup_printf("model.%s.%zu", lists[role].key, i);
      if (!check_entry(&declared(options, role).items[i], path, names, error))
        return FALSE;
    }
  for (BscRole role = 0; role < G_N_ELEMENTS(lists); role++)
    for (size_t i = 0; i < declared(options, role).count; i++)
      bsc_declaration_add(model, &declared(options, role).items[i], role, lists[role].description,
                          names);
  return TRUE;
}

typedef struct {
  const BscModel *model;
  const BscModelOptions *options;
  BscGraph *graph;
  BscParser *parser;
  size_t first_output;
  BscTerm *terms;    /* by signal: a state's equation, or an output's */
  gboolean *started; /* by signal */
  GArray *mentions;
} Builder;

/* Reads the outputs that an equation uses before the equation itself. */
static gboolean read_equation(const Builder *self, size_t index, GError **error) {
  const BscSignal *signal = &self->model->signals[index];
  const size_t item = signal->role == BSC_ROLE_STATE ? index : index - self->first_output;
  g_autofree char *path = g_strdup_printf("model.%s.%zu.equation", lists[signal->role].key, item);
  const char *text = declared(self->options, signal->role).items[item].equation;
  self->started[index] = TRUE;
  for (const char *place = bsc_expression_next_name(text);
       place && place - text < BSC_EXPRESSION_MAX_LENGTH;
       place = bsc_expression_next_name(place + bsc_expression_name_length(place))) {
    g_autofree char *name = g_strndup(place, bsc_expression_name_length(place));
    const size_t used = bsc_model_find(self->model, name);
    if (used == BSC_NONE || used < self->first_output)
      continue;
    g_array_append_vals(self->mentions, &(BscMention){index, used}, 1);
    if (self->terms[used])
      continue;
    if (self->started[used])
      return bsc_expression_fail(error, path, text, place, _("this output depends on itself"));
    if (!read_equation(self, used, error))
      return FALSE;
  }
  self->terms[index] = bsc_parser_read(self->parser, path, text, error);
  if (!self->terms[index])
    return FALSE;
  if (signal->role == BSC_ROLE_OUTPUT)
    bsc_parser_define(self->parser, signal->name, self->terms[index]);
  return bsc_graph_size(self->graph) <= MOST_TERMS ||
         bsc_fail_at(error, path, _("the equations have more than %d operations in all"),
                     MOST_TERMS);
}

static void define_names(const Builder *self) {
  for (size_t i = 0; i < self->first_output; i++)
    bsc_parser_define(self->parser, self->model->signals[i].name, bsc_graph_signal(self->graph, i));
  bsc_parser_define(self->parser, "pi", bsc_graph_constant(self->graph, G_PI));
  bsc_parser_define(self->parser, "t", bsc_graph_apply(self->graph, BSC_OP_TIME, 0, 0, 0));
  /* In continuous time, a k that was never declared is far more likely a forgotten stiffness. */
  if (self->model->discrete && bsc_model_find(self->model, "k") == BSC_NONE)
    bsc_parser_define(self->parser, "k", bsc_graph_apply(self->graph, BSC_OP_ROW, 0, 0, 0));
}

static gboolean read_equations(BscEquations *equations, const BscModelOptions *options,
                               GError **error) {
  const BscModel *model = &equations->model;
  BscTerm *terms = equations->terms = BSC_NEW(equations->arena, BscTerm, model->n_signals);
  g_autoptr(BscParser) parser = bsc_parser_new(equations->graph);
  g_autofree gboolean *started = g_new0(gboolean, model->n_signals + 1);
  const size_t first_output = model->n_signals - options->outputs.count;
  const Builder self = {model,        options, equations->graph, parser,
                        first_output, terms,   started,          equations->mentions};
  define_names(&self);
  for (size_t i = 0; i < model->n_signals; i++)
    if ((i < model->n_states || i >= first_output) && !terms[i] && !read_equation(&self, i, error))
      return FALSE;
  return TRUE;
}

/* The rows are the frame's signals. */
static void lower_for_frames(BscEquations *equations, size_t n_outputs) {
  BscModel *model = &equations->model;
  const size_t first_output = model->n_signals - n_outputs;
  g_autofree BscPointRow *rows = g_new(BscPointRow, first_output);
  g_autofree size_t *outputs = g_new(size_t, n_outputs);
  for (size_t i = 0; i < first_output; i++)
    rows[i] = (BscPointRow){i};
  for (size_t i = 0; i < n_outputs; i++)
    outputs[i] = first_output + i;
  const BscEquationsUse use = {model, equations->graph, equations->terms, rows, first_output};
  equations->evolve = bsc_lower_evolution(equations->arena, &use);
  equations->observe = bsc_lower_signals(equations->arena, &use, outputs, n_outputs);
  equations->first_output = first_output;
  model->n_scratch =
      MAX(bsc_program_memory(&equations->evolve, 1), bsc_program_memory(&equations->observe, 1));
}

static void run_on_frame(const BscEquations *equations, const BscProgram *program,
                         const BscFrame *frame, BscTile *out) {
  BscTile *memory = frame->values + equations->model.n_signals;
  bsc_program_share(program, BSC_PACE_SETTLED, frame, 0, memory);
  bsc_program_share(program, BSC_PACE_START, frame, 0, memory);
  equations->interpreter->run(program, memory,
                              (BscBatch){(double *)frame->values, BSC_TILE, BSC_TILE},
                              (BscBatch){(double *)out, BSC_TILE, BSC_TILE});
}

static void evolve(const BscModel *model, const BscFrame *frame, BscTile *out) {
  const BscEquations *equations = (const BscEquations *)model;
  run_on_frame(equations, &equations->evolve, frame, out);
}

static void observe(const BscModel *model, const BscFrame *frame) {
  const BscEquations *equations = (const BscEquations *)model;
  run_on_frame(equations, &equations->observe, frame, frame->values + equations->first_output);
}

static const BscModelKernels kernels = {evolve, observe};

const BscEquations *bsc_model_equations(const BscModel *model) {
  return model->kernels == &kernels ? (const BscEquations *)model : NULL;
}

static void finalize(BscModel *model) {
  const BscEquations *equations = (const BscEquations *)model;
  bsc_graph_free(equations->graph);
  g_array_unref(equations->mentions);
  bsc_arena_free(equations->arena);
}

BscModel *bsc_equations_new(const BscModelOptions *options, GError **error) {
  g_autoptr(BscModel) model = bsc_model_alloc(sizeof(BscEquations), &kernels);
  BscEquations *equations = (BscEquations *)model;
  equations->graph = bsc_graph_new();
  equations->mentions = g_array_new(FALSE, FALSE, sizeof(BscMention));
  equations->interpreter = BSC_KERNELS(bsc_program_kernels);
  equations->arena = bsc_arena_new();
  model->finalize = finalize;
  model->discrete = options->discrete;
  const char *idle = options->hold != BSC_HOLD_ZERO ? "hold"
                     : options->substeps > 1        ? "substeps"
                                                    : NULL;
  if (model->discrete && idle) {
    bsc_fail_at(error, BSC_KEY("model.%s", idle), _("has no effect in a discrete model"));
    return NULL;
  }
  if (!add_signals(model, options, error) || !read_equations(equations, options, error))
    return NULL;
  lower_for_frames(equations, options->outputs.count);
  return g_steal_pointer(&model);
}
