#include "scenario/validation-settings.h"

#include "base/error.h"
#include "scenario/signal-check.h"

static const BscSetting row_item = {
    .kind = BSC_SETTING_INTEGER, .least = 0, .most = BSC_RECORD_MAX_ROWS, BSC_ITEM(size_t)};

static const BscSetting column_members[] = {
    {"file", BSC_SETTING_TEXT, N_("File"), N_("Another file to take the column from"),
     .required = TRUE, BSC_INTO(BscValidationColumn, file)},
    {0},
};
static const BscSetting column_item = {
    .kind = BSC_SETTING_OBJECT, .members = column_members, BSC_ITEM(BscValidationColumn)};

const BscSetting bsc_validation_settings[] = {
    {"rows", BSC_SETTING_LIST, N_("Rows"),
     N_("The first row and the one after the last; by default, those that the filters leave out"),
     .members = &row_item, BSC_INTO(BscValidationOptions, rows)},
    {"file", BSC_SETTING_TEXT, N_("File"),
     N_("Another record, with the same columns, in place of the main file"),
     BSC_INTO(BscValidationOptions, file)},
    {"columns", BSC_SETTING_MAP, N_("Columns"),
     N_("The other record’s file for each signal that has a file of its own"),
     .members = &column_item, BSC_INTO(BscValidationOptions, columns)},
    {"seed", BSC_SETTING_INTEGER, N_("Record seed"),
     N_("Of the simulation to validate on; by default, one above that of the filters’ record"),
     .least = 0, .most = BSC_MAX_SEED, BSC_INTO(BscValidationOptions, seed),
     BSC_GIVEN(BscValidationOptions, has_seed)},
    {"adopted", BSC_SETTING_TEXT, N_("Adopted from"),
     N_("The filter whose estimates the model holds; set by Adopt"),
     BSC_INTO(BscValidationOptions, adopted)},
    {"seen", BSC_SETTING_LIST, N_("Rows seen"),
     N_("The rows that adopted estimates came from; set by Adopt"), .members = &row_item,
     BSC_INTO(BscValidationOptions, seen)},
    {0},
};

static gboolean check_rows(const char *key, size_t count, const size_t *rows, GError **error) {
  return count == 0 || (count == 2 && rows[0] < rows[1]) ||
         bsc_fail_at(error, key, _("must be [first, end], with the first below the end"));
}

gboolean bsc_validation_check(const BscValidationOptions *options, const BscModel *model,
                              GError **error) {
  for (size_t i = 0; i < options->columns.keys.count; i++)
    if (!bsc_check_signal(model, "validation.columns", options->columns.keys.names[i], ~0U, FALSE,
                          error))
      return FALSE;
  return check_rows("validation.rows", options->rows.count, options->rows.items, error) &&
         check_rows("validation.seen", options->seen.count, options->seen.items, error);
}
