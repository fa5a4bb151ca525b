#include "models/chain.h"

#include "base/error.h"
#include "models/eigenmodes.h"

#include <math.h>

static const BscSetting dof_members[] = {
    {"m", BSC_SETTING_NUMBER, N_("Mass"), N_("The mass that the link carries"), "kg",
     .positive = TRUE, .required = TRUE, BSC_INTO(BscDofOptions, m)},
    {"k", BSC_SETTING_NUMBER, N_("Stiffness"), N_("The linear spring"), "N/m",
     BSC_INTO(BscDofOptions, k)},
    {"c", BSC_SETTING_NUMBER, N_("Damping"), N_("The viscous damper"), "N·s/m",
     BSC_INTO(BscDofOptions, c)},
    {"kc", BSC_SETTING_NUMBER, N_("Cubic stiffness"),
     N_("Adds a force of kc times the drift cubed"), "N/m³", BSC_INTO(BscDofOptions, kc)},
    {"kh", BSC_SETTING_NUMBER, N_("Hysteretic stiffness"),
     N_("Adds a Bouc-Wen force z, with this initial slope"), "N/m", BSC_INTO(BscDofOptions, kh),
     BSC_GIVEN(BscDofOptions, has_kh)},
    {"beta", BSC_SETTING_NUMBER, N_("Bouc-Wen β"), N_("Sets the width of the hysteresis loop"),
     "1/m", BSC_INTO(BscDofOptions, beta)},
    {"gamma", BSC_SETTING_NUMBER, N_("Bouc-Wen γ"),
     N_("Softens the hysteresis loop, or hardens it if negative"), "1/m",
     BSC_INTO(BscDofOptions, gamma)},
    {"fc", BSC_SETTING_NUMBER, N_("Friction force"),
     N_("Adds Coulomb friction, fc times tanh(drift rate / vc)"), "N", BSC_NOT_NEGATIVE,
     BSC_INTO(BscDofOptions, fc), BSC_GIVEN(BscDofOptions, has_fc)},
    {"vc", BSC_SETTING_NUMBER, N_("Slip velocity"), N_("The rate over which friction builds up"),
     "m/s", .fallback = 1e-3, .positive = TRUE, BSC_INTO(BscDofOptions, vc),
     BSC_GIVEN(BscDofOptions, has_vc)},
    {"kg", BSC_SETTING_NUMBER, N_("Contact stiffness"),
     N_("Adds a spring that acts once the gap has closed"), "N/m", BSC_NOT_NEGATIVE,
     BSC_INTO(BscDofOptions, kg), BSC_GIVEN(BscDofOptions, has_kg)},
    {"gap", BSC_SETTING_NUMBER, N_("Gap"), N_("The free drift on each side before contact"), "m",
     BSC_NOT_NEGATIVE, BSC_INTO(BscDofOptions, gap)},
    {0},
};

const BscSetting bsc_chain_dof_setting = {
    .kind = BSC_SETTING_OBJECT, .members = dof_members, BSC_ITEM(BscDofOptions)};

static size_t add_signal(BscChain *chain, BscRole role, const char *family, size_t number,
                         const char *unit, const char *description) {
  return bsc_model_add(&chain->model, (BscSignal){.family = family,
                                                  .number = number,
                                                  .unit = unit,
                                                  .description = description,
                                                  .role = role});
}

/* `value` is a member of `dof`, whose setting names the parameter. */
static size_t add_parameter(BscChain *chain, const BscDofOptions *dof, const double *value,
                            size_t number) {
  const BscSetting *setting = dof_members;
  while ((const char *)dof + setting->field.offset != (const char *)value)
    setting++;
  const size_t index =
      add_signal(chain, BSC_ROLE_PARAMETER, setting->key, number, setting->unit, setting->label);
  chain->model.signals[index].value = *value;
  chain->model.signals[index].positive = setting->positive;
  return index;
}

static void add_link(BscChain *chain, const BscDofOptions *dof, size_t number) {
  BscLink *link = &chain->links[number - 1];
  link->m = add_parameter(chain, dof, &dof->m, number);
  link->k = add_parameter(chain, dof, &dof->k, number);
  link->c = add_parameter(chain, dof, &dof->c, number);
  link->kc = add_parameter(chain, dof, &dof->kc, number);
  link->kh = dof->has_kh ? add_parameter(chain, dof, &dof->kh, number) : BSC_NONE;
  link->beta = dof->has_kh ? add_parameter(chain, dof, &dof->beta, number) : BSC_NONE;
  link->gamma = dof->has_kh ? add_parameter(chain, dof, &dof->gamma, number) : BSC_NONE;
  link->fc = dof->has_fc ? add_parameter(chain, dof, &dof->fc, number) : BSC_NONE;
  link->vc = dof->has_fc ? add_parameter(chain, dof, &dof->vc, number) : BSC_NONE;
  link->kg = dof->has_kg ? add_parameter(chain, dof, &dof->kg, number) : BSC_NONE;
  link->gap = dof->has_kg ? add_parameter(chain, dof, &dof->gap, number) : BSC_NONE;
  chain->plain &= !dof->has_kh && !dof->has_fc && !dof->has_kg;
}

/* Some keys mean something only beside another. */
static gboolean check_elements(const BscDofOptions *dof, size_t index, GError **error) {
  const struct {
    const char *key, *element;
    gboolean idle;
  } keys[] = {{"beta", "kh", dof->beta != 0 && !dof->has_kh},
              {"gamma", "kh", dof->gamma != 0 && !dof->has_kh},
              {"vc", "fc", dof->has_vc && !dof->has_fc},
              {"gap", "kg", dof->gap != 0 && !dof->has_kg}};
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    if (keys[i].idle)
      return bsc_fail_at(error, BSC_KEY("model.dofs.%zu.%s", index, keys[i].key),
                         _("has no effect without “%s”"), keys[i].element);
  return TRUE;
}

/* Above a link without stiffness the masses move as one. A Bouc-Wen force also gives the Jacobian a
 * zero, as it can hold a permanent set, but that is no mode. */
static void find_modes(const BscModel *model, const double *signals, BscEigenmodes *out) {
  const BscChain *chain = (const BscChain *)model;
  const size_t n = chain->n_masses;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscLinearModel linear = bsc_model_linearise(arena, model, signals, (BscPorts){0});
  double complex *shape = BSC_NEW(arena, double complex, model->n_states);
  for (size_t i = n; i-- > 0;) {
    const BscLink *link = &chain->links[i];
    const double *acceleration = linear.a + (n + i) * model->n_states;
    double force = 0, size = 0;
    shape[i] = 1;
    for (size_t j = i; j < n; j++) {
      force += acceleration[j];
      size += fabs(acceleration[j]);
    }
    if (fabs(force) <= 1e-13 * size && (link->kh == BSC_NONE || signals[link->kh] == 0))
      bsc_eigenmodes_add(out, (BscMode){0}, shape);
  }
  bsc_eigenmodes_solve(out, &linear, 0, FALSE);
}

BscModel *bsc_chain_new(const BscModelOptions *options, GError **error) {
  const BscDofOptions *dofs = options->dofs.items;
  const size_t n = options->dofs.count;
  for (size_t i = 0; i < n; i++)
    if (!check_elements(&dofs[i], i, error))
      return NULL;
  BscChain *chain = (BscChain *)bsc_model_alloc(sizeof(BscChain) + n * sizeof(BscLink),
                                                BSC_KERNELS(bsc_chain_kernels));
  BscLink *links = chain->links;
  chain->n_masses = n;
  chain->plain = TRUE;
  chain->model.find_modes = find_modes;
  for (size_t i = 0; i < n; i++)
    add_signal(chain, BSC_ROLE_STATE, "u", i + 1, "m", N_("Displacement"));
  for (size_t i = 0; i < n; i++)
    add_signal(chain, BSC_ROLE_STATE, "v", i + 1, "m/s", N_("Velocity"));
  for (size_t i = 0; i < n; i++)
    links[i].z = dofs[i].has_kh
                     ? add_signal(chain, BSC_ROLE_STATE, "z", i + 1, "N", N_("Hysteretic force"))
                     : BSC_NONE;
  for (size_t i = 0; i < n; i++)
    add_link(chain, &dofs[i], i + 1);
  for (size_t i = 0; i < n; i++)
    links[i].f = add_signal(chain, BSC_ROLE_INPUT, "f", i + 1, "N", N_("Force"));
  chain->ground = add_signal(chain, BSC_ROLE_INPUT, "ag", 0, "m/s²", N_("Ground acceleration"));
  for (size_t i = 0; i < n; i++)
    links[i].a = add_signal(chain, BSC_ROLE_OUTPUT, "a", i + 1, "m/s²", N_("Acceleration"));
  for (size_t i = 0; i < n; i++)
    links[i].d = add_signal(chain, BSC_ROLE_OUTPUT, "d", i + 1, "m", N_("Drift"));
  for (size_t i = 0; i < n; i++)
    links[i].r = add_signal(chain, BSC_ROLE_OUTPUT, "r", i + 1, "N", N_("Restoring force"));
  for (size_t i = links[0].d; i < chain->model.n_signals; i++)
    chain->model.signals[i].on_demand = TRUE;
  return &chain->model;
}
