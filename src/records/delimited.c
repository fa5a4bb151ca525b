/* CSV and its relatives: whatever text no other format claims. */
#include "base/error.h"
#include "records/layout.h"

static gboolean recognise_delimited(G_GNUC_UNUSED const BscSource *source) {
  return TRUE;
}

static gboolean read_delimited(const BscSource *source, BscDraft *draft, GError **error) {
  const BscDecimalMark decimal = source->options->decimal;
  g_auto(BscLayout) layout = {0};
  BscTextCursor start = {source->text, 1};
  if (!bsc_layout_find_separator(&layout, &start, decimal, error) ||
      !bsc_layout_find_data(&layout, start, error) ||
      !bsc_layout_find_header(&layout, start, draft->record, error) ||
      !bsc_layout_find_decimal(&layout, decimal, draft->record, error))
    return FALSE;
  draft->unnamed = layout.names.at == NULL;
  return bsc_layout_read_rows(&layout, source, draft, error);
}

const BscFormat bsc_format_delimited = {N_("Delimited text"), TRUE, recognise_delimited,
                                        read_delimited};
