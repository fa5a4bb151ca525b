#include "models/structure/structure.h"

#include "base/error.h"
#include "models/declaration.h"
#include "models/structure/check.h"
#include "models/structure/dynamics.h"

#include <string.h>

static size_t add_signal(BscStructure *self, BscRole role, const char *family, size_t number,
                         const char *unit, const char *description) {
  return bsc_model_add(&self->model, (BscSignal){.family = family,
                                                 .number = number,
                                                 .unit = unit,
                                                 .description = description,
                                                 .role = role});
}

/* By BscMotionKind. */
static const char *const motion_units[] = {"m", "rad", ""}, *const load_units[] = {"N", "N·m", ""};

static BscMotionKind link_kind(const BscStructure *self, size_t link) {
  return bsc_link_kind(&self->source.options.links.items[link]);
}

static void add_states(BscStructure *self) {
  for (size_t i = 0; i < self->n; i++)
    add_signal(self, BSC_ROLE_STATE, "q", i + 1, "√kg·m", N_("Modal coordinate"));
  for (size_t i = 0; i < self->n; i++)
    add_signal(self, BSC_ROLE_STATE, "dq", i + 1, "√kg·m/s", N_("Modal velocity"));
  for (size_t i = 0; i < self->source.options.links.count; i++)
    self->links[i].z = self->source.options.links.items[i].law.has_kh
                           ? add_signal(self, BSC_ROLE_STATE, "z", i + 1,
                                        load_units[link_kind(self, i)], N_("Hysteretic force"))
                           : BSC_NONE;
}

/* The terms of link i are 2 i and 2 i + 1. Its hysteresis counts as a spring of its first slope. */
static void add_links(BscStructure *self) {
  const BscStructureOptions *options = &self->source.options;
  for (size_t i = 0; i < options->links.count; i++) {
    const BscDofOptions *law = &options->links.items[i].law;
    BscLink *link = &self->links[i];
    bsc_link_add_parameters(&self->model, law, i + 1, link_kind(self, i), link);
    const double included = bsc_body_link_stiffness(options, i);
    self->terms[self->n_terms++] = (BscLinearTerm){link->k, included > 0 ? law->k : -law->kh};
    self->terms[self->n_terms++] = (BscLinearTerm){link->c, 0, TRUE};
    self->model.linear &= law->kc == 0 && !bsc_link_is_nonsmooth(law);
  }
}

static void add_damping_ratios(BscStructure *self) {
  const BscDampingOptions *ratios = &self->source.options.damping_ratio;
  const size_t count = ratios->has_all ? 1 : MIN(ratios->by_mode.count, self->n);
  for (size_t i = 0; i < count; i++) {
    const size_t signal = add_signal(self, BSC_ROLE_PARAMETER, "zeta", ratios->has_all ? 0 : i + 1,
                                     NULL, N_("Damping ratio"));
    self->model.signals[signal].value = ratios->has_all ? ratios->all : ratios->by_mode.items[i];
    self->terms[self->n_terms++] =
        (BscLinearTerm){signal, 0, TRUE, .first = i, .end = i + 1 < count ? i + 1 : self->n};
  }
}

typedef struct {
  BscDeclaration entry;
  BscRole role;
  const char *description;
  const char *list;
  size_t index;
} Named;

static Named name_input(const BscInputOptions *input, size_t index) {
  const gboolean ground = input->type == BSC_INPUT_GROUND;
  const BscMotionKind kind = bsc_place_kind(&input->at);
  const char *unit = ground ? "m/s²" : load_units[kind];
  return (Named){{input->name, input->unit ? input->unit : unit},
                 BSC_ROLE_INPUT,
                 ground                      ? N_("Ground acceleration")
                 : kind == BSC_MOTION_LENGTH ? N_("Force")
                                             : N_("Load"),
                 "inputs",
                 index};
}

static Named name_output(const BscOutputOptions *output, size_t index) {
  static const struct {
    const char *description, *units[3];
  } types[] = {{N_("Displacement"), {"m", "rad"}},
               {N_("Velocity"), {"m/s", "rad/s"}},
               {N_("Acceleration"), {"m/s²", "rad/s²"}},
               {N_("Strain"), {"m/m"}},
               {N_("Stress"), {"Pa"}}};
  const BscMotionKind kind =
      bsc_output_is_strain(output) ? BSC_MOTION_LENGTH : bsc_place_kind(&output->at);
  const char *unit = types[output->type].units[kind];
  return (Named){{output->name, output->unit ? output->unit : unit},
                 BSC_ROLE_OUTPUT,
                 bsc_place_is_scaled(&output->at) ? N_("Output") : types[output->type].description,
                 "outputs",
                 index};
}

/* The parts, the inputs and the outputs, in this order. */
static GArray *list_named(const BscStructureOptions *options) {
  GArray *list = g_array_new(FALSE, FALSE, sizeof(Named));
  for (size_t i = 0; i < options->parts.count; i++) {
    const BscPartOptions *part = &options->parts.items[i];
    const Named named = {
        {part->name, .value = part->value}, BSC_ROLE_PARAMETER, N_("Stiffness factor"), "parts", i};
    g_array_append_val(list, named);
  }
  for (size_t i = 0; i < options->inputs.count; i++)
    g_array_append_vals(list, (Named[]){name_input(&options->inputs.items[i], i)}, 1);
  for (size_t i = 0; i < options->outputs.count; i++)
    g_array_append_vals(list, (Named[]){name_output(&options->outputs.items[i], i)}, 1);
  return list;
}

/* Whatever the number of modes is, so that changing it takes no name away. */
static gboolean is_coordinate(const char *name) {
  const char *rest = g_str_has_prefix(name, "dq") ? name + 2 : name[0] == 'q' ? name + 1 : NULL;
  return rest && rest[strspn(rest, "0123456789")] == '\0';
}

/* Their names give way to the user's. */
static size_t add_link_output(BscStructure *self, GHashTable *names, const char *family,
                              size_t number, const char *unit, const char *description) {
  g_autoptr(GString) free_family = g_string_new(family);
  while (g_hash_table_contains(names, free_family->str) ||
         g_hash_table_contains(names, BSC_KEY("%s%zu", free_family->str, number)))
    g_string_prepend(free_family, "link_");
  const size_t signal =
      add_signal(self, BSC_ROLE_OUTPUT, free_family->str, number, unit, description);
  self->model.signals[signal].on_demand = TRUE;
  return signal;
}

static gboolean add_named(BscStructure *self, GError **error) {
  const BscStructureOptions *options = &self->source.options;
  BscModel *model = &self->model;
  g_autoptr(GArray) list = list_named(options);
  g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < model->n_signals; i++)
    g_hash_table_add(names, (gpointer)model->signals[i].name);
  for (guint i = 0; i < list->len; i++) {
    const Named *named = &g_array_index(list, Named, i);
    g_autofree char *path = g_strdup_printf("%s.%zu", named->list, named->index);
    if (is_coordinate(named->entry.name))
      return bsc_fail_at(error, BSC_KEY("%s.name", path),
                         _("“%s” is kept for the modal coordinates"), named->entry.name);
    if (!bsc_declaration_check(&named->entry, path, names, error))
      return FALSE;
  }
  self->first_input = model->n_signals + options->parts.count;
  self->first_output = self->first_input + options->inputs.count;
  for (guint i = 0; i < list->len; i++) {
    const Named *named = &g_array_index(list, Named, i);
    const size_t signal =
        bsc_declaration_add(model, &named->entry, named->role, named->description, names);
    if (named->role != BSC_ROLE_PARAMETER)
      continue;
    model->signals[signal].positive = TRUE;
    self->terms[self->n_terms++] = (BscLinearTerm){signal, named->entry.value};
  }
  for (size_t i = 0; i < options->links.count; i++) {
    const BscMotionKind kind = link_kind(self, i);
    self->links[i].d = add_link_output(self, names, "d", i + 1, motion_units[kind], N_("Drift"));
    self->links[i].r =
        add_link_output(self, names, "r", i + 1, load_units[kind], N_("Restoring force"));
  }
  return TRUE;
}

static BscReduction *reduce(const BscStructure *self, const BscStop *stop, GError **error) {
  g_autoptr(BscReduction) reduction = bsc_reduction_new(&self->source, stop, error);
  if (!reduction || reduction->basis->count == self->n)
    return g_steal_pointer(&reduction);
  if (self->source.options.modes == 0)
    bsc_fail(error, _("its files have changed; open the scenario again"));
  else
    bsc_fail_at(error, "modes",
                _("with the shapes that parts and links add, they are more than the %zu "
                  "degrees of freedom; leave this out to keep all"),
                reduction->basis->size);
  return NULL;
}

/* The one change that a model undergoes, and which nobody can see half done. */
static void adopt(BscStructure *self, BscReduction *reduction) {
  const BscStructureOptions *options = &self->source.options;
  for (size_t i = 0; i < 2 * options->links.count; i++)
    self->terms[i].row = reduction->links + i / 2 * self->n;
  for (size_t i = 0; i < options->parts.count; i++)
    self->terms[self->n_terms - options->parts.count + i].matrix =
        reduction->basis->parts + i * self->n * self->n;
  self->reduction = reduction;
}

/* Threads that come together share the slow work through the cache, where each can be stopped. The
 * first outcome stands, unless it is a stop. */
static void settle(BscStructure *self, const BscStop *stop, GError **stopped) {
  g_autoptr(GError) fault = NULL;
  g_autoptr(BscReduction) reduction = reduce(self, stop, &fault);
  if (bsc_error_is_stop(fault)) {
    g_propagate_error(stopped, g_steal_pointer(&fault));
    return;
  }
  bsc_error_nest(&fault, "model");
  pthread_mutex_lock(&self->settling);
  if (!self->reduction && !self->fault) {
    if (reduction)
      adopt(self, g_steal_pointer(&reduction));
    self->fault = g_steal_pointer(&fault);
  }
  pthread_mutex_unlock(&self->settling);
}

static gboolean is_prepared(const BscModel *model) {
  return ((const BscStructure *)model)->reduction != NULL;
}

static gboolean prepare(const BscModel *model, const BscStop *stop, GError **error) {
  BscStructure *self = (BscStructure *)model;
  g_autoptr(GError) stopped = NULL;
  if (!self->reduction && !self->fault)
    settle(self, stop, &stopped);
  if (is_prepared(model))
    return TRUE;
  g_propagate_error(error, stopped ? g_steal_pointer(&stopped) : g_error_copy(self->fault));
  return FALSE;
}

static void finalize(BscModel *model) {
  BscStructure *self = (BscStructure *)model;
  if (self->reduction)
    bsc_reduction_free(self->reduction);
  g_clear_pointer(&self->source.mesh, bsc_mesh_free);
  g_clear_pointer(&self->storage, g_ptr_array_unref);
  if (self->fault)
    g_error_free(self->fault);
  g_free(self->source.folder);
  g_free(self->links);
  g_free(self->terms);
  pthread_mutex_destroy(&self->settling);
}

static gboolean build(BscStructure *self, const BscStop *stop, GError **error) {
  const BscStructureOptions *options = &self->source.options;
  if (!bsc_structure_check(&self->source, &self->n_modes, &self->n, stop, error))
    return FALSE;
  self->links = g_new0(BscLink, options->links.count);
  self->terms = g_new(BscLinearTerm, 2 * options->links.count + self->n + options->parts.count);
  self->model.n_scratch = self->n;
  add_states(self);
  add_links(self);
  add_damping_ratios(self);
  return add_named(self, error);
}

BscModel *bsc_structure_model_new(const BscModelOptions *options, GError **error) {
  g_autoptr(BscModel) model =
      bsc_model_alloc(sizeof(BscStructure), BSC_KERNELS(bsc_structure_kernels));
  BscStructure *self = (BscStructure *)model;
  model->linear = TRUE;
  model->finalize = finalize;
  model->prepare = prepare;
  model->is_prepared = is_prepared;
  model->find_modes = bsc_structure_find_modes;
  self->source =
      (BscStructureSource){options->structure, g_strdup(options->folder ? options->folder : ".")};
  self->stiffening = 1;
  self->storage = options->storage ? g_ptr_array_ref(options->storage) : NULL;
  pthread_mutex_init(&self->settling, NULL);
  if (build(self, options->stop, error))
    return g_steal_pointer(&model);
  bsc_error_nest(error, "model");
  return NULL;
}

const BscInputOptions *bsc_structure_input(const BscStructure *structure, size_t signal) {
  const size_t index = signal - structure->first_input;
  return index < structure->source.options.inputs.count
             ? &structure->source.options.inputs.items[index]
             : NULL;
}

const BscOutputOptions *bsc_structure_output(const BscStructure *structure, size_t signal) {
  const size_t index = signal - structure->first_output;
  return index < structure->source.options.outputs.count
             ? &structure->source.options.outputs.items[index]
             : NULL;
}

double bsc_structure_modulus(const BscStructure *structure, size_t signal) {
  const BscOutputOptions *output = bsc_structure_output(structure, signal);
  return output && output->type == BSC_OUTPUT_STRAIN
             ? structure->source.options.frame.members.items[output->member - 1].modulus
             : 0;
}

const BscBasis *bsc_structure_basis(const BscStructure *structure) {
  const BscReduction *reduction = structure->reduction;
  return reduction ? reduction->basis : NULL;
}

void bsc_structure_row(const BscStructure *structure, const BscMeshRow *quantity, double *row) {
  const BscBasis *basis = bsc_structure_basis(structure);
  for (size_t j = 0; j < basis->count; j++)
    row[j] = bsc_mesh_row_apply(structure->source.mesh, quantity, bsc_basis_shape(basis, j));
}
