/* The joint input-state filter as clouds, and in the Step view. */
#include "base/error.h"
#include "filters/jis.h"
#include "filters/stage.h"
#include "filters/ukf.h"

#include <math.h>

static void show_points(BscJis *jis, BscCloud *cloud) {
  bsc_sigma_show_points(&jis->sigma, cloud);
  bsc_sigma_show_gaussian(&jis->sigma, 1, cloud);
}

void bsc_jis_snapshot(BscFilter *filter, BscCloud *cloud) {
  BscJis *jis = (BscJis *)filter;
  bsc_sigma_draw(&jis->sigma, &jis->estimate);
  show_points(jis, cloud);
}

/* G forgets the inputs. Here they stay with their points, as they acted through the step. */
void bsc_jis_show_propagated(BscFilter *filter, BscCloud *cloud) {
  BscJis *jis = (BscJis *)filter;
  BscSigma *sigma = &jis->sigma;
  bsc_sigma_draw(sigma, &jis->estimate);
  bsc_evaluator_advance(sigma->evaluator, &filter->step, sigma->points);
  for (size_t j = 0; j < jis->inputs.count; j++) {
    const size_t i = jis->inputs.components[j];
    sigma->matrix->shift(bsc_batch_row(sigma->deviations, i), jis->estimate.mean[i],
                         sigma->points.lanes, bsc_batch_row(sigma->points, i));
  }
  show_points(jis, cloud);
}

/* The predicted state with the inputs held, and beside it their own variance. No ellipse can show a
 * flat prior, so a wide one stands for it. */
static void show_apart(BscJis *jis, gboolean flat, BscCloud *cloud) {
  const BscFreeInputs *inputs = &jis->inputs;
  const BscMoments *moments = &jis->filter.moments;
  bsc_gaussian_copy(&jis->shown, bsc_jis_prior(jis));
  for (size_t j = 0; j < inputs->count; j++)
    jis->shown.mean[inputs->components[j]] =
        flat ? inputs->means[j] : moments->mean[inputs->components[j]];
  bsc_sigma_draw(&jis->sigma, &jis->shown);
  show_points(jis, cloud);
  double *covariance = g_array_index(cloud->gaussians, BscCloudGaussian, 0).covariance;
  for (size_t j = 0; j < inputs->count; j++) {
    const size_t i = inputs->components[j];
    const double away = moments->mean[i] - jis->shown.mean[i];
    for (size_t entry = 0; entry < cloud->size; entry++)
      if (cloud->channels[entry].source == i)
        covariance[entry * cloud->size + entry] =
            (flat ? 100 : 1) * moments->variance[i] + away * away;
  }
}

void bsc_jis_show_prior(BscFilter *filter, BscCloud *cloud) {
  show_apart((BscJis *)filter, TRUE, cloud);
}

void bsc_jis_show_input(BscFilter *filter, BscCloud *cloud) {
  show_apart((BscJis *)filter, FALSE, cloud);
}

void bsc_jis_describe(const BscFilterOptions *options, BscStageLine *lines) {
  bsc_ukf_describe(options, lines);
  lines[BSC_STAGE_PROPAGATED] = (BscStageLine){
      N_("Move the state and the input together"), "χ^j_{k|k−1} = G(χ^j_{k−1|k−1}, p^j_{k−1|k−1})",
      N_("Each point has an input of its own, so the input’s error goes into the state’s.")};
  lines[BSC_STAGE_PREDICTED].text = N_("Add the process noise, and forget the input");
  lines[BSC_STAGE_PREDICTED].remark =
      N_("Nothing is assumed of the next input; a wide bell stands for its flat prior. The sensors "
         "are drawn with the input held.");
  lines[BSC_STAGE_INPUT_UPDATED] = (BscStageLine){
      N_("Fit the input by least squares"),
      "S = C P_{k|k−1} C^{\"T\"} + R" BSC_GAP "P^p = (D^{\"T\"} S^{−1} D)^{−1}" BSC_GAP
      "p̂_{k|k} = P^p D^{\"T\"} S^{−1} (y_k − C x̂_{k|k−1})",
      N_("The input is whatever best explains the sensors’ miss, with each sensor weighed by its "
         "noise and by the doubt in the state.")};
  lines[BSC_STAGE_OBSERVED] = (BscStageLine){N_("Predict the measurement, with the new input"),
                                             "ŷ = C x̂_{k|k−1} + D p̂_{k|k}"};
  lines[BSC_STAGE_CORRECTED] = (BscStageLine){
      N_("Correct the state with what is left"),
      "K = P_{k|k−1} C^{\"T\"} S^{−1}" BSC_GAP "x̂_{k|k} = x̂_{k|k−1} + K (y_k − ŷ)" BSC_GAP
      "P_{k|k} = P_{k|k−1} − K (S − D P^p D^{\"T\"}) K^{\"T\"}",
      N_("Only the part of the miss that no input explains can correct the state.")};
}
