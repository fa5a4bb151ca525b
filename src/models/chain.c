#include "models/chain.h"

#include "base/error.h"
#include "models/eigenmodes.h"

#include <math.h>

static const BscSetting dof_members[] = {
    {"m", BSC_SETTING_NUMBER, N_("Mass"), N_("The mass that the link carries"), "kg",
     .positive = TRUE, .required = TRUE, BSC_INTO(BscDofOptions, m)},
    BSC_LINK_SETTINGS,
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

static void add_link(BscChain *chain, const BscDofOptions *dof, size_t number) {
  BscLink *link = &chain->links[number - 1];
  link->m = add_signal(chain, BSC_ROLE_PARAMETER, "m", number, "kg", dof_members[0].label);
  chain->model.signals[link->m].value = dof->m;
  chain->model.signals[link->m].positive = TRUE;
  bsc_link_add_parameters(&chain->model, dof, number, BSC_MOTION_LENGTH, link);
  chain->plain &= !bsc_link_is_nonsmooth(dof);
  chain->model.linear &= chain->plain && dof->kc == 0;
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
    if (!bsc_link_check(&dofs[i], error)) {
      bsc_error_nest(error, BSC_KEY("model.dofs.%zu", i));
      return NULL;
    }
  BscChain *chain = (BscChain *)bsc_model_alloc(sizeof(BscChain) + n * sizeof(BscLink),
                                                BSC_KERNELS(bsc_chain_kernels));
  BscLink *links = chain->links;
  chain->n_masses = n;
  chain->plain = chain->model.linear = TRUE;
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
