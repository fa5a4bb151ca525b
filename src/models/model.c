#include "models/model.h"

#include "base/error.h"
#include "models/chain.h"
#include "models/equations.h"
#include "models/growth.h"

static const BscChoice types[] = {
    {"chain", N_("Chain of masses")},
    {"growth", N_("Growth model")},
    {"equations", N_("Equations")},
    {0},
};

static BscModel *(*const constructors[])(BscValue, GError **) = {bsc_chain_new, bsc_growth_new,
                                                                 bsc_equations_new};
G_STATIC_ASSERT(G_N_ELEMENTS(constructors) + 1 == G_N_ELEMENTS(types));

/* In the order of BscHold. */
static const BscChoice holds[] = {
    {"zero", N_("Constant")},
    {"linear", N_("Linear")},
    {"cubic", N_("Cubic spline")},
    {0},
};

const BscSetting bsc_model_settings[] = {
    {"type", BSC_SETTING_CHOICE, N_("Model"), N_("The kind of system"), .choices = types},
    {"dofs", BSC_SETTING_LIST, N_("Masses"),
     N_("Each mass with the link below it, from the ground up"), .least = 1, .most = BSC_MAX_MASSES,
     .required = TRUE, .members = &bsc_chain_dof_setting, .only = "chain"},
    {"states", BSC_SETTING_LIST, N_("States"), N_("Each state with the equation that moves it"),
     .least = 1, .most = BSC_MAX_EQUATIONS, .required = TRUE, .members = &bsc_state_setting,
     .only = "equations"},
    {"outputs", BSC_SETTING_LIST, N_("Outputs"),
     N_("Quantities that follow from the states, such as what a sensor reads"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_output_setting, .only = "equations"},
    {"parameters", BSC_SETTING_LIST, N_("Parameters"),
     N_("Named constants, any of which can be estimated"), .most = BSC_MAX_EQUATIONS,
     .members = &bsc_parameter_setting, .only = "equations"},
    {"inputs", BSC_SETTING_LIST, N_("Inputs"), N_("The loads that the equations use"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_named_setting, .only = "equations"},
    {"noise", BSC_SETTING_LIST, N_("Named noise"),
     N_("Random terms in the equations, drawn anew in each step with variance Q"),
     .most = BSC_MAX_EQUATIONS, .members = &bsc_named_setting, .only = "equations"},
    {"discrete", BSC_SETTING_BOOLEAN, N_("Discrete time"),
     N_("The equations give next values instead of derivatives"), .only = "equations"},
    {"hold", BSC_SETTING_CHOICE, N_("Input hold"), N_("A known input’s shape between samples"),
     .choices = holds, .only = "chain equations"},
    {"substeps", BSC_SETTING_INTEGER, N_("Substeps"), N_("Runge–Kutta steps in each sample"),
     .fallback = 1, .least = 1, .most = 10000, .only = "chain equations"},
    {0},
};

BscModel *bsc_model_new(BscValue settings, GError **error) {
  return constructors[bsc_value_choice(settings, "type")](settings, error);
}

BscModel *bsc_model_alloc(size_t size, const BscModelKernels *kernels) {
  BscModel *model = g_atomic_rc_box_alloc0(size);
  model->kernels = kernels;
  model->strings = g_string_chunk_new(256);
  return model;
}

BscModel *bsc_model_ref(BscModel *model) {
  return g_atomic_rc_box_acquire(model);
}

static void clear(gpointer data) {
  BscModel *model = data;
  if (model->finalize)
    model->finalize(model);
  g_string_chunk_free(model->strings);
  g_free(model->signals);
}

void bsc_model_unref(BscModel *model) {
  g_atomic_rc_box_release_full(model, clear);
}

size_t bsc_model_add(BscModel *model, BscSignal signal) {
  g_autofree char *name = signal.number > 0 ? g_strdup_printf("%s%zu", signal.family, signal.number)
                                            : g_strdup(signal.family);
  signal.name = g_string_chunk_insert_const(model->strings, name);
  signal.family = g_string_chunk_insert_const(model->strings, signal.family);
  signal.unit = g_string_chunk_insert_const(model->strings, signal.unit ? signal.unit : "");
  g_assert(signal.role != BSC_ROLE_STATE || model->n_states == model->n_signals);
  model->n_states += signal.role == BSC_ROLE_STATE;
  model->signals = g_renew(BscSignal, model->signals, model->n_signals + 1);
  model->signals[model->n_signals] = signal;
  return model->n_signals++;
}

size_t bsc_model_find(const BscModel *model, const char *name) {
  for (size_t i = 0; i < model->n_signals; i++)
    if (g_str_equal(model->signals[i].name, name))
      return i;
  return BSC_NONE;
}
