#include "scenario/fatigue-settings.h"

#include "base/error.h"
#include "settings/decode.h"

#define INTO(member) BSC_INTO(BscFatigueOptions, member)
#define GIVEN(member) BSC_GIVEN(BscFatigueOptions, member)
#define OF_BASQUIN .when = "curve", .is = "basquin"

/* In the order of BscCurveKind. */
static const BscChoice curves[] = {{"eurocode", N_("Eurocode 3")},
                                   {"eurocode-shear", N_("Eurocode 3, shear")},
                                   {"basquin", N_("Basquin")},
                                   {0}};

static const BscSetting members[] = {
    {"modulus", BSC_SETTING_NUMBER, N_("Modulus"),
     N_("The stress for one unit of the signal; for a strain on a frame, its member’s E"), "Pa",
     .positive = TRUE, .least = 1e-30, .most = 1e30, INTO(modulus), GIVEN(has_modulus)},
    {"concentration", BSC_SETTING_NUMBER, N_("Stress factor"),
     N_("Multiplies every range, for a notch or for safety"), .fallback = 1, .least = 1e-3,
     .most = 1e3, INTO(concentration)},
    {"curve", BSC_SETTING_CHOICE, N_("S–N curve"), N_("How many cycles of each range are borne"),
     .choices = curves, INTO(curve)},
    {"category", BSC_SETTING_NUMBER, N_("Detail category"),
     N_("The stress range that is borne two million times"), "MPa", .fallback = 71, .least = 1,
     .most = 1000, .when = "curve", .is = "eurocode eurocode-shear", INTO(category)},
    {"slope", BSC_SETTING_NUMBER, N_("Slope"), N_("The life falls with the range to this power"),
     .fallback = 3, .least = 1, .most = 30, OF_BASQUIN, INTO(slope)},
    {"strength", BSC_SETTING_NUMBER, N_("Strength"),
     N_("The range that is borne so many cycles: in Pa, or with no modulus in the signal’s unit"),
     .positive = TRUE, .least = 1e-30, .most = 1e30, OF_BASQUIN, INTO(strength),
     GIVEN(has_strength)},
    {"cycles", BSC_SETTING_NUMBER, N_("Cycles at that strength"), N_("Of a Basquin curve"),
     .fallback = 2e6, .least = .5, .most = 1e15, OF_BASQUIN, INTO(cycles)},
    {"equivalent_cycles", BSC_SETTING_NUMBER, N_("Equivalent cycles"),
     N_("So many of the equivalent range do the record’s damage; one a second by default"),
     .positive = TRUE, .least = 1e-6, .most = 1e15, INTO(equivalent_cycles),
     GIVEN(has_equivalent_cycles)},
    {"draws", BSC_SETTING_INTEGER, N_("Draws"), N_("Of the smoothed path, for the damage’s band"),
     .fallback = 200, .least = 20, .most = 10000, INTO(draws)},
    {0},
};

const BscSetting bsc_fatigue_setting = {
    .kind = BSC_SETTING_OBJECT, .members = members, BSC_ITEM(BscFatigueOptions)};

BscFatigueOptions bsc_fatigue_defaults(void) {
  g_autoptr(BscDecoding) decoding = bsc_decoding_new();
  BscFatigueOptions options = {0};
  bsc_decode(decoding, (BscValue){&bsc_fatigue_setting, NULL}, &options);
  return options;
}

char *bsc_fatigue_find_idle(BscValue entry) {
  for (const BscSetting *member = members; member->key; member++)
    if (bsc_value_is_set(entry, member->key) && !bsc_value_matters(entry, member->key))
      return g_strdup_printf(_("“%s” has no effect with the curve “%s”."), member->key,
                             bsc_value_text(entry, "curve"));
  return NULL;
}
