#include "teaching/lesson-schema.h"

#include "base/error.h"
#include "teaching/lesson-screen.h"

static const BscSetting text_item = {.kind = BSC_SETTING_TEXT};

#define TIME .unit = "s", .least = -1e100, .most = 1e100

static const BscChoice measures[] = {
    {"error", N_("Error")},
    {"sensor-error", N_("Sensor’s error")},
    {"held-out-error", N_("Held-out error")},
    {"coverage", N_("Truth inside the band")},
    {"miss", N_("Final error")},
    {"mean", N_("Mean")},
    {"sd", N_("Standard deviation")},
    {"peak", N_("Peak")},
    {"true-peak", N_("True peak")},
    {"nis", N_("Mean NIS")},
    {"ess", N_("Mean ESS")},
    {"distinct", N_("Distinct particles")},
    {"resampled", N_("Rows resampled")},
    {"two-peaks", N_("Rows with two peaks")},
    {"rank", N_("Rank")},
    {"true-mean", N_("True mean")},
    {"remaining", N_("Deviation that remains")},
    {"correlation", N_("Correlation")},
    {"heaviest", N_("Heaviest weight")},
    {"childless", N_("No children")},
    {0},
};

/* In the order of BscTransform. */
static const BscChoice transforms[] = {{"sampled"}, {"unscented"}, {"linearised"}, {0}};

/* clang-format off */
#define QUANTITY                                                                                   \
  {"measure", BSC_SETTING_CHOICE, .required = TRUE, .choices = measures},                          \
  {"filter", BSC_SETTING_TEXT},                                                                    \
  {"signal", BSC_SETTING_TEXT},                                                                    \
  {"from", BSC_SETTING_NUMBER, .fallback = -1e100, TIME},                                          \
  {"to", BSC_SETTING_NUMBER, .fallback = 1e100, TIME},                                             \
  {"at", BSC_SETTING_NUMBER, TIME},                                                                \
  {"stage", BSC_SETTING_TEXT},                                                                     \
  {"transform", BSC_SETTING_CHOICE, .choices = transforms},                                        \
  {"with", BSC_SETTING_MAP, .members = &text_item}

#define CLAIM                                                                                      \
  QUANTITY,                                                                                        \
  {"over", BSC_SETTING_OBJECT, .members = quantity_members},                                       \
  {"above", BSC_SETTING_NUMBER, .fallback = -G_MAXDOUBLE},                                         \
  {"below", BSC_SETTING_NUMBER, .fallback = G_MAXDOUBLE}

/* What is on the screen. */
#define SCREEN                                                                                     \
  {"view", BSC_SETTING_CHOICE, .choices = views},                                                  \
  {"signals", BSC_SETTING_LIST, .most = 12, .members = &text_item},                                \
  {"filter", BSC_SETTING_TEXT},                                                                    \
  {"page", BSC_SETTING_CHOICE, .choices = pages},                                                  \
  {"stage", BSC_SETTING_TEXT},                                                                     \
  {"chart", BSC_SETTING_TEXT},                                                                     \
  {"hide", BSC_SETTING_LIST, .most = 10, .members = &part_item},                                   \
  {"pause_at", BSC_SETTING_NUMBER, TIME}
/* clang-format on */

static const BscSetting quantity_members[] = {QUANTITY, {0}};

static const BscSetting claim_members[] = {CLAIM, {0}};
static const BscSetting claim_item = {.kind = BSC_SETTING_OBJECT, .members = claim_members};

static const BscSetting number_members[] = {
    {"label", BSC_SETTING_TEXT, .required = TRUE},
    CLAIM,
    {"against", BSC_SETTING_INTEGER, .least = 1, .most = BSC_MOST_NUMBERS},
    {0},
};
static const BscSetting number_item = {.kind = BSC_SETTING_OBJECT, .members = number_members};

static const BscChoice views[] = {
    {"states"},    {"error"},       {"phase"},  {"force-drift"}, {"unknowns"},
    {"particles"}, {"diagnostics"}, {"tuning"}, {"stages"},      {"transform"},
    {"drag"},      {"compare"},     {"model"},  {"structure"},   {0},
};
G_STATIC_ASSERT(G_N_ELEMENTS(views) == BSC_N_LESSON_VIEWS + 1);

/* In the order of the Diagnostics view's buttons. */
static const BscChoice pages[] = {
    {"innovations"}, {"whiteness"}, {"spectra"}, {"nis"}, {"parameters"}, {0},
};

static const BscChoice parts[] = {{"structure"}, {"scores"},    {"details"},
                                  {"truth"},     {"algorithm"}, {0}};
static const BscSetting part_item = {.kind = BSC_SETTING_CHOICE, .choices = parts};

static const BscSetting before_members[] = {
    SCREEN,
    {"with", BSC_SETTING_MAP, .members = &text_item},
    {0},
};

static const BscSetting question_members[] = {
    {"text", BSC_SETTING_TEXT, .required = TRUE},
    {"choices", BSC_SETTING_LIST, .required = TRUE, .least = 2, .most = 6, .members = &text_item},
    {"answer", BSC_SETTING_INTEGER, .required = TRUE, .least = 1, .most = 6},
    {"explanation", BSC_SETTING_TEXT, .required = TRUE},
    {"before", BSC_SETTING_OBJECT, .members = before_members},
    {0},
};

static const BscSetting control_members[] = {
    {"label", BSC_SETTING_TEXT, .required = TRUE},
    {"path", BSC_SETTING_TEXT, .required = TRUE},
    {"values", BSC_SETTING_LIST, .required = TRUE, .least = 2, .most = 12, .members = &text_item},
    {0},
};
static const BscSetting control_item = {.kind = BSC_SETTING_OBJECT, .members = control_members};

static const BscSetting try_members[] = {
    {"text", BSC_SETTING_TEXT, .required = TRUE},
    {"controls", BSC_SETTING_LIST, .most = 6, .members = &control_item},
    {"until", BSC_SETTING_LIST, .required = TRUE, .least = 1, .most = 6, .members = &claim_item},
    {"solution", BSC_SETTING_MAP, .required = TRUE, .members = &text_item},
    {"done", BSC_SETTING_TEXT, .required = TRUE},
    {"claims", BSC_SETTING_LIST, .most = 100, .members = &claim_item},
    {0},
};

static const BscSetting ranking_members[] = {
    {"candidates", BSC_SETTING_LIST, .required = TRUE, .least = 1, .most = 50,
     .members = &text_item},
    {"targets", BSC_SETTING_LIST, .required = TRUE, .least = 1, .most = 50, .members = &text_item},
    {0},
};

/* With the keys of teaching/what-if.h. */
static const BscSetting drag_members[] = {
    {"prior", BSC_SETTING_NUMBER, .least = -1e100, .most = 1e100},
    {"prior_sd", BSC_SETTING_NUMBER, .least = 0, .most = 1e100},
    {"reading", BSC_SETTING_NUMBER, .least = -1e100, .most = 1e100},
    {"noise_sd", BSC_SETTING_NUMBER, .least = 1e-100, .most = 1e100},
    {"from", BSC_SETTING_NUMBER, .least = -1e100, .most = 1e100},
    {"to", BSC_SETTING_NUMBER, .least = -1e100, .most = 1e100},
    {0},
};

static const BscSetting step_members[] = {
    {"title", BSC_SETTING_TEXT, .required = TRUE},
    {"text", BSC_SETTING_TEXT},
    {"set", BSC_SETTING_MAP, .members = &text_item},
    {"reference", BSC_SETTING_TEXT},
    SCREEN,
    {"speed", BSC_SETTING_NUMBER, .positive = TRUE, .least = 0, .most = 1e6},
    {"numbers", BSC_SETTING_LIST, .most = BSC_MOST_NUMBERS, .members = &number_item},
    {"screen", BSC_SETTING_OBJECT, .members = bsc_lesson_screen_settings},
    {"drag", BSC_SETTING_OBJECT, .members = drag_members},
    {"question", BSC_SETTING_OBJECT, .members = question_members},
    {"try", BSC_SETTING_OBJECT, .members = try_members},
    {"ranking", BSC_SETTING_OBJECT, .members = ranking_members},
    {"claims", BSC_SETTING_LIST, .most = 100, .members = &claim_item},
    {0},
};
static const BscSetting step_item = {.kind = BSC_SETTING_OBJECT, .members = step_members};

static const BscSetting members[] = {
    {"lesson", BSC_SETTING_INTEGER, .required = TRUE, .positive = TRUE},
    {"title", BSC_SETTING_TEXT, .required = TRUE},
    {"scenario", BSC_SETTING_TEXT, .required = TRUE},
    {"reference", BSC_SETTING_TEXT},
    {"hide", BSC_SETTING_LIST, .most = 10, .members = &part_item},
    {"steps", BSC_SETTING_LIST, .required = TRUE, .least = 1, .most = 100, .members = &step_item},
    {0},
};

const BscSetting bsc_lesson_setting = {.kind = BSC_SETTING_OBJECT, .members = members};
