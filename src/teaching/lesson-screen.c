#include "teaching/lesson-screen.h"

#include "base/error.h"
#include "scenario/pins.h"

static const BscSetting text_item = {.kind = BSC_SETTING_TEXT};
static const BscSetting number_item = {.kind = BSC_SETTING_NUMBER};

static const BscSetting choice_members[] = {
    {"item", BSC_SETTING_TEXT, .required = TRUE},
    {"place", BSC_SETTING_INTEGER, .least = 0, .most = 1e6},
    {0},
};
static const BscSetting choice_item = {.kind = BSC_SETTING_OBJECT, .members = choice_members};

static const BscSetting axis_members[] = {
    {"chart", BSC_SETTING_TEXT},
    {"vertical", BSC_SETTING_BOOLEAN},
    {"range", BSC_SETTING_LIST, .most = 2, .members = &number_item},
    {"other_scale", BSC_SETTING_BOOLEAN},
    {"cursors", BSC_SETTING_LIST, .most = 2, .members = &number_item},
    {0},
};
static const BscSetting axis_item = {.kind = BSC_SETTING_OBJECT, .members = axis_members};

static const BscSetting pin_members[] = {
    {"name", BSC_SETTING_TEXT, .required = TRUE},
    {"with", BSC_SETTING_MAP, .members = &text_item},
    {0},
};
static const BscSetting pin_item = {.kind = BSC_SETTING_OBJECT, .members = pin_members};

const BscSetting bsc_lesson_screen_settings[] = {
    {"mode", BSC_SETTING_TEXT},
    {"choices", BSC_SETTING_MAP, .members = &choice_item},
    {"fields", BSC_SETTING_MAP, .members = &text_item},
    {"hidden", BSC_SETTING_LIST, .most = 1000, .members = &text_item},
    {"axes", BSC_SETTING_LIST, .most = 10000, .members = &axis_item},
    {"pins", BSC_SETTING_LIST, .most = BSC_MAX_PINS, .members = &pin_item},
    {"finished", BSC_SETTING_BOOLEAN},
    {"work", BSC_SETTING_BOOLEAN},
    {0},
};

gboolean bsc_lesson_screen_check(BscValue step, const BscScenario *scenario, GError **error) {
  for (size_t i = 0; i < bsc_value_length(step, "screen.axes"); i++) {
    const BscValue range = bsc_value_at(step, BSC_KEY("screen.axes.%zu.range", i));
    if (range.node && !(bsc_value_length(range, "") == 2 &&
                        bsc_value_number(range, "0") < bsc_value_number(range, "1")))
      return bsc_fail_at(error, BSC_KEY("screen.axes.%zu.range", i),
                         _("must be [first, end], with the first below the end"));
  }
  for (size_t i = 0; i < bsc_value_length(step, "screen.pins"); i++) {
    g_autoptr(BscScenario) pinned =
        bsc_lesson_apply(scenario, bsc_value_at(step, BSC_KEY("screen.pins.%zu.with", i)), error);
    if (!pinned)
      return bsc_error_blame(error, BSC_KEY("screen.pins.%zu.with", i));
  }
  return TRUE;
}
