/* A link: a spring and a damper, with a cubic term, hysteresis, friction and contact. Chains and
 * structures have the same ones; link-law.h has their forces. */
#pragma once

#include "models/model.h"
#include "models/options.h"

/* The indices of a link's signals. Those of an element that it lacks are BSC_NONE. */
typedef struct {
  size_t z, k, c, kc, kh, beta, gamma, fc, vc, kg, gap, d, r;
  size_t m, f, a; /* in a chain, of the mass that it carries */
} BscLink;

/* For a struct that starts with BscDofOptions. */
// clang-format off
#define BSC_LINK_SETTINGS \
    {"k", BSC_SETTING_NUMBER, N_("Stiffness"), N_("The linear spring"), "N/m", \
     BSC_INTO(BscDofOptions, k)}, \
    {"c", BSC_SETTING_NUMBER, N_("Damping"), N_("The viscous damper"), "N·s/m", \
     BSC_INTO(BscDofOptions, c)}, \
    {"kc", BSC_SETTING_NUMBER, N_("Cubic stiffness"), \
     N_("Adds a force of kc times the drift cubed"), "N/m³", BSC_INTO(BscDofOptions, kc)}, \
    {"kh", BSC_SETTING_NUMBER, N_("Hysteretic stiffness"), \
     N_("Adds a Bouc-Wen force z, with this initial slope"), "N/m", BSC_INTO(BscDofOptions, kh), \
     BSC_GIVEN(BscDofOptions, has_kh)}, \
    {"beta", BSC_SETTING_NUMBER, N_("Bouc-Wen β"), N_("Sets the width of the hysteresis loop"), \
     "1/m", BSC_INTO(BscDofOptions, beta)}, \
    {"gamma", BSC_SETTING_NUMBER, N_("Bouc-Wen γ"), \
     N_("Softens the hysteresis loop, or hardens it if negative"), "1/m", \
     BSC_INTO(BscDofOptions, gamma)}, \
    {"fc", BSC_SETTING_NUMBER, N_("Friction force"), \
     N_("Adds Coulomb friction, fc times tanh(drift rate / vc)"), "N", BSC_NOT_NEGATIVE, \
     BSC_INTO(BscDofOptions, fc), BSC_GIVEN(BscDofOptions, has_fc)}, \
    {"vc", BSC_SETTING_NUMBER, N_("Slip velocity"), N_("The rate over which friction builds up"), \
     "m/s", .fallback = 1e-3, .positive = TRUE, BSC_INTO(BscDofOptions, vc), \
     BSC_GIVEN(BscDofOptions, has_vc)}, \
    {"kg", BSC_SETTING_NUMBER, N_("Contact stiffness"), \
     N_("Adds a spring that acts once the gap has closed"), "N/m", BSC_NOT_NEGATIVE, \
     BSC_INTO(BscDofOptions, kg), BSC_GIVEN(BscDofOptions, has_kg)}, \
    {"gap", BSC_SETTING_NUMBER, N_("Gap"), N_("The free drift on each side before contact"), "m", \
     BSC_NOT_NEGATIVE, BSC_INTO(BscDofOptions, gap)}
// clang-format on

/* Some keys mean something only beside another. The error's key is relative to the link. */
gboolean bsc_link_check(const BscDofOptions *law, GError **error);

/* What a drift, or any other motion, measures. With the last, nothing has a unit. */
typedef enum { BSC_MOTION_LENGTH, BSC_MOTION_ANGLE, BSC_MOTION_UNKNOWN } BscMotionKind;

/* Adds the parameters, which carry the link's number. */
void bsc_link_add_parameters(BscModel *model, const BscDofOptions *law, size_t number,
                             BscMotionKind kind, BscLink *link);

/* Whether it has hysteresis, friction or contact. */
static inline gboolean bsc_link_is_nonsmooth(const BscDofOptions *law) {
  return law->has_kh || law->has_fc || law->has_kg;
}
