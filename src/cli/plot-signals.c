#include "cli/plot-signals.h"

#include "base/error.h"
#include "figures/signals.h"

static GArray *find_signals(const BscScene *scene, char *name, GError **error) {
  g_autoptr(GArray) found = bsc_signals_named(scene, g_strstrip(name));
  if (found->len > 0)
    return g_steal_pointer(&found);
  bsc_fail_at(error, "signals", _("“%s” is no signal or family that is estimated or recorded"),
              name);
  return NULL;
}

static GStrv split_names(const char *text) {
  return g_strsplit(*text ? text : ",", ",", -1);
}

GArray *bsc_plot_signals(const BscScene *scene, const char *text, GError **error) {
  g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  g_autofree gboolean *listed = g_new0(gboolean, scene->model->n_signals);
  g_auto(GStrv) names = split_names(text);
  for (char **name = names; *name; name++) {
    g_autoptr(GArray) found = find_signals(scene, *name, error);
    if (!found)
      return NULL;
    for (guint i = 0; i < found->len; i++) {
      const size_t signal = g_array_index(found, size_t, i);
      if (!listed[signal])
        g_array_append_val(signals, signal);
      listed[signal] = TRUE;
    }
  }
  return g_steal_pointer(&signals);
}

GArray *bsc_plot_pairs(const BscScene *scene, const char *text, GError **error) {
  g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(size_t));
  g_auto(GStrv) names = split_names(text);
  for (guint name = 0, count = g_strv_length(names); name < count; name += 2) {
    const gboolean alone = name + 1 == count;
    g_autoptr(GArray) x = find_signals(scene, names[name], error);
    g_autoptr(GArray) y = x && !alone ? find_signals(scene, names[name + 1], error) : NULL;
    if (!x || (!y && !alone))
      return NULL;
    if (x->len != (y ? y->len : 2)) {
      bsc_fail_at(error, "signals", _("phase portraits need pairs, as in u1,v1,u2,v2"));
      return NULL;
    }
    for (guint i = 0; i < x->len; i++) {
      g_array_append_val(pairs, g_array_index(x, size_t, i));
      if (y)
        g_array_append_val(pairs, g_array_index(y, size_t, i));
    }
  }
  return g_steal_pointer(&pairs);
}
