#include "app/edits/equations.h"

#include "app/edits/edits-private.h"
#include "base/number.h"

#include <string.h>

/* Drops what referred to a name that now has another role. Returns how many names have gone. */
static size_t drop_recast(const BscChange *change) {
  const BscModel *old = bsc_scenario_model(change->before);
  g_autoptr(BscModel) model = bsc_change_model(change);
  g_autoptr(GHashTable) recast = g_hash_table_new(g_str_hash, g_str_equal);
  size_t gone = 0;
  for (size_t i = 0; model && i < old->n_signals; i++) {
    const size_t now = bsc_model_find(model, old->signals[i].name);
    gone += now == BSC_NONE;
    if (now != BSC_NONE && model->signals[now].role != old->signals[i].role)
      g_hash_table_insert(recast, (gpointer)old->signals[i].name, (gpointer) "");
  }
  bsc_change_rename(change, recast);
  return gone;
}

static gboolean keep(G_GNUC_UNUSED const BscChange *change, G_GNUC_UNUSED GError **error) {
  return TRUE;
}

BscScenario *bsc_edit_equation_text(const BscScenario *scenario, const char *text,
                                    BscTextSpan *fault, GError **error) {
  g_autoptr(BscEquationText) parsed = bsc_equation_text_parse(text, fault, error);
  if (!parsed)
    return NULL;
  BscChange change = {bsc_scenario_copy_document(scenario), scenario};
  bsc_equation_text_write(parsed, change.document);
  /* One new name in an old place is a renaming, but several are another model. */
  change.target = drop_recast(&change) == 1 ? "model.states.0.name" : "model.states";
  bsc_edit_apply(keep, &change, NULL);
  g_autoptr(GError) failure = NULL;
  BscScenario *edited = bsc_scenario_new(change.document, bsc_scenario_folder(scenario), &failure);
  if (edited)
    return edited;
  if (bsc_equation_text_locate(parsed, failure, fault))
    bsc_fail(error, "%s", bsc_error_reason(failure));
  else
    g_propagate_error(error, g_steal_pointer(&failure));
  return NULL;
}

typedef struct {
  const BscChain *chain;
  char *document; /* printed */
  GString *text;
} Rewriting;

/* Whether the scenario names the signal anywhere, so that it must stay. */
static gboolean is_named(const Rewriting *self, size_t index) {
  const BscSignal *signal = &self->chain->model.signals[index];
  return strstr(self->document, BSC_KEY("%s\"", signal->name)) ||
         strstr(self->document, BSC_KEY("\"%s\"", signal->family));
}

static void write_link(const Rewriting *self, size_t i) {
  const BscLink *link = &self->chain->links[i];
  const size_t n = i + 1;
  const char *rate = i == 0 ? "v1" : BSC_KEY("(v%zu - v%zu)", n, i);
  GString *text = self->text;
  g_string_append_printf(text, "d%zu = u%zu%s [m]\n", n, n, i == 0 ? "" : BSC_KEY(" - u%zu", i));
  g_string_append_printf(text, "r%zu = k%zu*d%zu + c%zu*%s", n, n, n, n, rate);
  if (is_named(self, link->kc))
    g_string_append_printf(text, " + kc%zu*d%zu^3", n, n);
  if (link->z != BSC_NONE)
    g_string_append_printf(text, " + z%zu", n);
  if (link->fc != BSC_NONE)
    g_string_append_printf(text, " + fc%zu*tanh(%s/vc%zu)", n, rate, n);
  if (link->kg != BSC_NONE)
    g_string_append_printf(text, " + kg%zu*(d%zu - min(max(d%zu, -gap%zu), gap%zu))", n, n, n, n,
                           n);
  g_string_append(text, " [N]\n");
  g_string_append_printf(text, "a%zu = (%s-r%zu%s)/m%zu [m/s²]\n", n,
                         is_named(self, link->f) ? BSC_KEY("f%zu ", n) : "", n,
                         n < self->chain->n_masses ? BSC_KEY(" + r%zu", n + 1) : "", n);
  if (link->z != BSC_NONE)
    g_string_append_printf(text,
                           "z%zu' = kh%zu*%s - beta%zu*abs(%s)*z%zu - gamma%zu*%s*abs(z%zu) [N]\n",
                           n, n, rate, n, rate, n, n, rate, n);
}

static void write_chain(const Rewriting *self) {
  const BscChain *chain = self->chain;
  for (size_t n = 1; n <= chain->n_masses; n++)
    g_string_append_printf(self->text, "u%zu' = v%zu [m]\n", n, n);
  for (size_t n = 1; n <= chain->n_masses; n++)
    g_string_append_printf(self->text, "v%zu' = a%zu%s [m/s]\n", n, n,
                           is_named(self, chain->ground) ? " - ag" : "");
  for (size_t i = 0; i < chain->n_masses; i++)
    write_link(self, i);
  for (size_t i = 0; i < chain->model.n_signals; i++) {
    const BscSignal *signal = &chain->model.signals[i];
    char value[BSC_NUMBER_SIZE];
    bsc_number_format(signal->value, value);
    if (signal->role == BSC_ROLE_INPUT && is_named(self, i))
      g_string_append_printf(self->text, "input %s [%s]\n", signal->name, signal->unit);
    else if (signal->role == BSC_ROLE_PARAMETER && !signal->bias_of &&
             (!g_str_equal(signal->family, "kc") || is_named(self, i)))
      g_string_append_printf(self->text, "%s = %s [%s]\n", signal->name, value, signal->unit);
  }
}

gboolean bsc_change_chain_to_equations(const BscChange *change) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autofree char *printed = bsc_json_print(change->document);
  write_chain(&(Rewriting){bsc_scenario_chain(change->before), printed, text});
  g_autoptr(BscEquationText) parsed = bsc_equation_text_parse(text->str, &(BscTextSpan){0}, NULL);
  g_autoptr(JsonNode) document = bsc_json_copy(change->document);
  bsc_json_set(document, "model.type", bsc_json_text("equations"), NULL);
  bsc_json_set(document, "model.dofs", NULL, NULL);
  bsc_equation_text_write(parsed, document);
  const BscChange rewritten = {document, change->before};
  g_autoptr(BscModel) model = bsc_change_model(&rewritten);
  if (model)
    bsc_change_put(change, bsc_json_copy(bsc_change_at(&rewritten, "model").node), "model");
  return model != NULL;
}
