#include "teaching/stage-smoothing.h"

#include "base/error.h"
#include "filters/smoother.h"

const BscStageLine bsc_smoothing_line = {N_("Smooth with the later rows"),
                                         "J = P_{k|k} F^{\"T\"} P^{−1}_{k+1|k}" BSC_GAP
                                         "x̂_{k|k+L} = x̂_{k|k} + J (x̂_{k+1|k+L} − x̂_{k+1|k})"};

struct BscLookAhead {
  BscCursor *cursor;
  BscSmoother *smoother;
};

BscLookAhead *bsc_look_ahead_new(BscCursor *cursor, GError **error) {
  BscFilter *filter = cursor->stepper.filter;
  BscLookAhead *ahead = BSC_NEW(filter->arena, BscLookAhead, 1);
  const size_t rows = MIN(filter->options.lag + 1, cursor->dataset->rows);
  *ahead = (BscLookAhead){cursor, bsc_smoother_new(filter, rows, 0, error)};
  return ahead->smoother ? ahead : NULL;
}

BscCloud *bsc_look_ahead_run(BscLookAhead *ahead, GCancellable *cancellable, GError **error) {
  BscStepper *stepper = &ahead->cursor->stepper;
  const size_t row = stepper->rows - 1;
  const size_t end = MIN(row + stepper->filter->options.lag, ahead->cursor->dataset->rows - 1);
  size_t last = row;
  bsc_smoother_skip_to(ahead->smoother, row);
  bsc_smoother_record(ahead->smoother);
  for (; last < end; last++) {
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return NULL;
    if (!bsc_cursor_step(ahead->cursor, NULL))
      break;
    bsc_smoother_record(ahead->smoother);
  }
  bsc_smoother_start(ahead->smoother, last);
  for (; last > row; last--)
    bsc_smoother_step_back(ahead->smoother);
  BscCloud *cloud = bsc_cloud_new(stepper->system);
  bsc_smoother_show(ahead->smoother, cloud);
  return cloud;
}
