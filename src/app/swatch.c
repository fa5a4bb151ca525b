#include "app/swatch.h"

#include <adwaita.h>

BscTheme bsc_screen_theme(void) {
  const gboolean dark = adw_style_manager_get_dark(adw_style_manager_get_default());
  return (BscTheme){dark ? BSC_THEME_DARK : BSC_THEME_LIGHT, 1};
}

char *bsc_swatch_markup(BscColor color, const char *text) {
  const BscTheme theme = bsc_screen_theme();
  const BscRgba rgba = bsc_theme_color(&theme, color, 1);
  return g_markup_printf_escaped("<span color='#%02x%02x%02x'>●</span> %s", (int)(255 * rgba.red),
                                 (int)(255 * rgba.green), (int)(255 * rgba.blue), text);
}
