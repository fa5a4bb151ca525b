#include "records/mode-format.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>

gboolean bsc_modes_draft_add(BscModesDraft *draft, BscModeDraft mode, double mass, size_t line,
                             GError **error) {
  g_array_append_val(draft->modes, mode);
  if (!isfinite(mode.frequency))
    return bsc_fail(error, _("line %zu: the mode has no frequency"), line);
  if (!(mode.damping >= 0 && mode.damping <= 1))
    return bsc_fail(error, _("line %zu: the damping ratio %g is not between 0 and 1"), line,
                    mode.damping);
  if (!(mass >= 0 && isfinite(mass)))
    return bsc_fail(error, _("line %zu: the modal mass %g is not positive"), line, mass);
  draft->unscaled = draft->unscaled || mass == 0;
  size_t size = 0;
  for (; draft->labels[size]; size++) {
    mode.shape[size] /= mass > 0 ? sqrt(mass) : 1;
    if (!isfinite(mode.shape[size]))
      return bsc_fail(error, _("line %zu: the mode has no finite value at %s"), line,
                      draft->labels[size]);
  }
  return bsc_memory_check(16 * (double)size * draft->modes->len, NULL, _("the modes"), error);
}
