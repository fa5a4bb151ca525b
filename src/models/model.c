#include "models/model.h"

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

gboolean bsc_model_prepare(const BscModel *model, GError **error) {
  return !model->prepare || model->prepare(model, NULL, error);
}

gboolean bsc_model_prepare_cancellable(const BscModel *model, GCancellable *cancellable,
                                       GError **error) {
  const BscStop stop = bsc_stop_on(cancellable);
  return !model->prepare || model->prepare(model, &stop, error);
}

gboolean bsc_model_prepare_at_once(const BscModel *model) {
  return !model->prepare || model->prepare(model, &bsc_stop_at_once, NULL);
}

gboolean bsc_model_is_prepared(const BscModel *model) {
  return !model->prepare || model->is_prepared(model);
}
