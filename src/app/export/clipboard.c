#include "app/export/clipboard.h"

#include "base/error.h"

gboolean bsc_export_copy(GdkClipboard *clipboard, const BscFigure *figure, BscExport options,
                         GError **error) {
  options.format = BSC_FIGURE_PNG;
  g_autoptr(GBytes) png = bsc_figure_export(figure, &options, error);
  options.format = BSC_FIGURE_SVG;
  g_autoptr(GBytes) svg = png ? bsc_figure_export(figure, &options, error) : NULL;
  if (!svg)
    return FALSE;
  GdkContentProvider *forms[] = {gdk_content_provider_new_for_bytes("image/png", png),
                                 gdk_content_provider_new_for_bytes("image/svg+xml", svg)};
  g_autoptr(GdkContentProvider) content =
      gdk_content_provider_new_union(forms, G_N_ELEMENTS(forms));
  return gdk_clipboard_set_content(clipboard, content) ||
         bsc_fail(error, _("The clipboard did not take the figure."));
}
