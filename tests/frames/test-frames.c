/* Templates, the drawing of a frame, and the ranking of sensors. */
#include "analysis/adoption.h"
#include "chart/draw.h"
#include "chart/export.h"
#include "cli/shell.h"
#include "dataset/structure-start.h"
#include "figures/frame.h"
#include "figures/modes.h"
#include "models/modes.h"
#include "scenario/cross-sections.h"
#include "settings/json.h"

#include <math.h>

#define assert_near(value, want, share) g_assert_cmpfloat_with_epsilon((value) / (want), 1, share)

static BscTemplateOptions options_of(const char *id) {
  const BscTemplate *kind = bsc_templates;
  while (!g_str_equal(kind->id, id))
    kind++;
  return bsc_template_defaults(kind);
}

static BscScenario *start(BscTemplateOptions options) {
  g_autoptr(GError) error = NULL;
  BscScenario *scenario = bsc_start_from_template(&options, &error);
  g_assert_no_error(error);
  g_assert_true(bsc_model_prepare(bsc_scenario_model(scenario), NULL));
  return scenario;
}

static double first_frequency(BscTemplateOptions options) {
  g_autoptr(BscScenario) scenario = start(options);
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(scenario));
  return g_array_index(modes, BscMode, 0).frequency;
}

static void test_sections(void) {
  BscCrossSection section;
  g_assert_true(bsc_cross_section_parse("Tube 100 × 5,0", &section, NULL));
  assert_near(section.area, 1492.26e-6, 1e-5);
  assert_near(section.inertia, 1688115e-12, 1e-5);
  g_assert_true(bsc_cross_section_parse("box 100x200x10", &section, NULL));
  assert_near(section.inertia, (100 * 8e6 - 80 * 5.832e6) / 12e12, 1e-5);
  g_assert_cmpfloat(section.depth, ==, .2);
  /* Its plates alone, without the fillets: 300 deep and 150 wide, web 7.1 and flanges 10.7. */
  g_assert_true(bsc_cross_section_parse("IPE300", &section, NULL));
  assert_near(section.inertia, (150 * pow(300, 3) - 142.9 * pow(278.6, 3)) / 12e12, .05);
  for (const char *const *text = bsc_common_cross_sections; *text; text++)
    g_assert_true(bsc_cross_section_parse(*text, &section, NULL));
  for (const char *const *bad = (const char *const[]){"", "rod", "rod -1", "tube 10x6", "ipe 250",
                                                      "ipe 700", "heb 0.5", "rod 1x2", "t 3", NULL};
       *bad; bad++)
    g_assert_false(bsc_cross_section_parse(*bad, &section, NULL));
}

static void test_recognised_sections(void) {
  static const char *const texts[] = {"tube 114.3x6.3",  "tube 4000x22.5",   "box 120x80x6.3",
                                      "box 60x300x12.5", "rectangle 42.5x7", "rod 12.7",
                                      "heb 300"};
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
    BscCrossSection section;
    g_assert_true(bsc_cross_section_parse(texts[i], &section, NULL));
    g_autofree char *text = bsc_cross_section_recognise(section);
    g_assert_cmpstr(text, ==, texts[i]);
  }
  /* No section has more inertia than its area at its two faces. */
  g_assert_null(bsc_cross_section_recognise((BscCrossSection){.01, 1e-3, .1}));
}

static void test_no_doubt(void) {
  g_autoptr(BscScenario) scenario = start(options_of("cantilever"));
  trial_set(&scenario,
            "{'unknown': [], 'estimate': {}, 'P0': {}, 'Q': {}, 'data.simulate.duration': 0.1}");
  g_autoptr(BscResult) deaf = trial_run(scenario);
  g_assert_cmpuint(deaf->warnings->len, ==, 1);
  assert_contains(deaf->warnings->pdata[0], "ignores its sensors");
  trial_set(&scenario, "{'Q.dq': 1e-6}");
  g_autoptr(BscResult) hearing = trial_run(scenario);
  g_assert_cmpuint(hearing->warnings->len, ==, 0);
}

static void test_frequencies(void) {
  BscTemplateOptions beam = options_of("cantilever");
  beam.dimensions[BSC_DIMENSION_LENGTH] = 1.5;
  beam.section = "rod 40";
  beam.material = "aluminium";
  const double speed = sqrt(70e9 / 2700) * .01; /* √(EI / ρA), as the radius of gyration is d / 4 */
  assert_near(first_frequency(beam), 3.51602 * speed / (2 * G_PI * 1.5 * 1.5), 1e-4);
  /* Equal spans swing in turn, each as if it stood alone. */
  for (const char *const *id = (const char *const[]){"simply-supported", "bridge", NULL}; *id;
       id++) {
    beam.kind = options_of(*id).kind;
    beam.dimensions[BSC_DIMENSION_COUNT] = 4;
    assert_near(first_frequency(beam), G_PI * speed / (2 * 1.5 * 1.5), 1e-4);
  }
  BscTemplateOptions tower = options_of("tower");
  tower.dimensions[BSC_DIMENSION_MASS] = 1e7;
  const double stiffness = 3 * 210e9 * G_PI * (pow(1.2, 4) - pow(1.176, 4)) / 64 / pow(30, 3);
  assert_near(first_frequency(tower), sqrt(stiffness / 1e7) / (2 * G_PI), 1e-3);
}

static void test_ready(void) {
  for (const BscTemplate *kind = bsc_templates; kind->id; kind++) {
    g_autoptr(BscScenario) scenario = start(bsc_template_defaults(kind));
    g_autoptr(BscResult) result = trial_run(scenario);
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_REPORT, 0);
    const BscEstimate *estimate = bsc_result_find(result, signal);
    const double *truth = result->dataset->truth[signal];
    double inside = 0, squares = 0, errors = 0;
    for (size_t row = 0; row < result->rows; row++) {
      inside += fabs(estimate->mean[row] - truth[row]) <= 2 * estimate->sd[row];
      squares += pow(truth[row], 2);
      errors += pow(estimate->mean[row] - truth[row], 2);
    }
    g_test_message("%s: %.3f inside, error %.3f", kind->id, inside / (double)result->rows,
                   sqrt(errors / squares));
    g_assert_cmpstr(result->warnings->len ? result->warnings->pdata[0] : NULL, ==, NULL);
    g_assert_cmpfloat_with_epsilon(inside / (double)result->rows, .94, .055);
    g_assert_cmpfloat(sqrt(errors / squares), <, .1);
    assert_near(sqrt(squares / (double)result->rows), 150e-6, .1);
  }
}

static const BscLayer *shading(const BscChart *chart) {
  const BscLayer *layer = bsc_chart_find_layer(chart, BSC_LAYER_SHADED);
  g_assert_nonnull(layer);
  return layer;
}

/* The drawing's first piece is next to the root, whose gauge the filter estimates by itself. */
static void test_drawing(void) {
  g_autoptr(BscScenario) scenario = start(options_of("cantilever"));
  trial_set(&scenario, "{'data.simulate.duration': 0.5, 'model.outputs.3.position': 0.003125,"
                       " 'model.outputs.4': {'name': 'tip', 'type': 'displacement', 'at': 'y2'}}");
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscPass) pass = bsc_pass_new(scenario, dataset, 0, BSC_OUTPUTS_ALL, NULL, NULL);
  const size_t row = dataset->rows - 2;
  BscResult *result = bsc_pass_result(pass);
  bsc_pass_advance(pass, row + 1, NULL);
  g_autoptr(BscCloud) cloud = bsc_cloud_new(bsc_pass_cursor(pass)->stepper.system);
  bsc_filter_snapshot(bsc_pass_cursor(pass)->stepper.filter, cloud);
  g_autoptr(GPtrArray) results = g_ptr_array_new();
  g_ptr_array_add(results, result);
  g_autoptr(BscScene) scene = bsc_scene_new(scenario, dataset, results);
  bsc_scene_seek(scene, row);
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(scenario);
  g_autoptr(BscFigure) figure = bsc_figure_structure(scene, drawing, NULL);
  BscChart *chart = bsc_figure_find(figure, BSC_FRAME_CHART);

  bsc_frame_put_estimate(drawing, chart, scene, scene->tracks, NULL);
  const BscEstimate *root = trial_estimate(result, "root");
  const BscLayer *layer = shading(chart);
  assert_near(bsc_series_at(&layer->shades[0], 0), root->mean[row], 1e-9);
  assert_near(bsc_series_at(&layer->shades[1], 0), -root->mean[row], 1e-9);
  const double magnification = g_ascii_strtod(strrchr(chart->title, ' '), NULL);
  assert_near(bsc_series_at(&layer->y2, bsc_layer_count(layer) - 1),
              magnification * trial_estimate(result, "tip")->mean[row], 1e-9);

  bsc_frame_put_estimate(drawing, chart, scene, scene->tracks, cloud);
  assert_near(bsc_series_at(&shading(chart)->shades[0], 0), root->sd[row], 1e-6);

  BscTypesetter *typesetter = bsc_typesetter_new(NULL);
  for (int width = 400; width < 3000; width *= 2) {
    g_autoptr(BscLayout) layout =
        bsc_layout_new(figure, &(BscPage){width, 600, {.scale = 1}}, typesetter);
    const BscScale *scales = bsc_layout_find(layout, BSC_FRAME_CHART)->scales;
    assert_near(scales[BSC_AXIS_X].gain, -scales[BSC_AXIS_Y].gain, 1e-9);
  }
  bsc_typesetter_free(typesetter);
  g_autoptr(BscFigure) exported = bsc_figure_copy(figure, NULL);
  g_assert_cmpfloat(
      bsc_export_preset(exported, NULL, BSC_PRESET_TWO_COLUMNS, BSC_FIGURE_PDF).height, >, 100);
}

/* A portal's beam sways along itself, so the outline at rest would give another place on it. */
static void test_picking(void) {
  g_autoptr(BscScenario) scenario = start(options_of("portal"));
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(scenario);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0);
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  bsc_frame_put_mode(drawing, chart, 0);
  size_t found = 0;
  for (size_t i = 0; i < chart->layers->len; i++) {
    const BscLayer *name = bsc_chart_layer(chart, i);
    if (name->kind != BSC_LAYER_NAME || !g_str_equal(name->text, "acc2"))
      continue;
    const BscNodeOptions drawn = {bsc_series_at(&name->x, 0), bsc_series_at(&name->y, 0)};
    const BscNodeOptions want = bsc_spot_point(
                             &structure->frame,
                             bsc_spot_of_output(&structure->frame, &structure->outputs.items[1])),
                         got = bsc_spot_point(&structure->frame,
                                              bsc_frame_drawing_pick(drawing, drawn));
    g_assert_cmpfloat(fabs(drawn.x - want.x), >, .5);
    g_assert_true(got.x == want.x && got.y == want.y);
    const BscSpot inner =
        bsc_frame_drawing_pick(drawing, (BscNodeOptions){drawn.x - want.x / 4, drawn.y});
    g_assert_cmpfloat_with_epsilon(bsc_spot_point(&structure->frame, inner).x, .75 * want.x, .07);
    found++;
  }
  g_assert_cmpuint(found, ==, 1);
  g_assert_cmpuint(bsc_frame_drawing_pick(drawing, (BscNodeOptions){50, 50}).member, ==, BSC_NONE);
}

typedef struct {
  BscPainter painter;
  GArray *boxes;
} NameCatcher;

static void clip_nothing(G_GNUC_UNUSED BscPainter *painter, G_GNUC_UNUSED BscRect rect) {}

static void catch_name(BscPainter *painter, const BscText *text) {
  const BscRect box = {text->at.x, text->at.y - text->font.size / 2,
                       bsc_typeset(painter->typesetter, text->label, text->font)->width,
                       text->font.size};
  g_assert_null(strstr(text->label, "…"));
  if (g_regex_match_simple("^(acc|gauge|midspan|force|\\()", text->label, 0, 0))
    g_array_append_val(((NameCatcher *)painter)->boxes, box);
}

/* Five sensors, a load and three members, on a bridge that is drawn so small that they crowd. */
static void test_names(void) {
  g_autoptr(BscScenario) scenario = start(options_of("bridge"));
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(scenario);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  bsc_frame_put_rest(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0));
  g_autoptr(BscTypesetter) typesetter = bsc_typesetter_new(NULL);
  g_autoptr(BscLayout) layout =
      bsc_layout_new(figure, &(BscPage){450, 400, {BSC_THEME_PRINT, 1}}, typesetter);
  g_autoptr(GArray) boxes = g_array_new(FALSE, FALSE, sizeof(BscRect));
  NameCatcher catcher = {
      {.clip = clip_nothing, .text = catch_name, .typesetter = typesetter, .resolution = 1}, boxes};
  bsc_draw_figure(layout, &catcher.painter);
  g_assert_cmpuint(boxes->len, ==, 9);
  const BscChartFrame *frame = bsc_layout_find(layout, BSC_FRAME_CHART);
  const double beam = bsc_scale_map(&frame->scales[BSC_AXIS_Y], 0);
  for (guint i = 0; i < boxes->len; i++) {
    const BscRect box = g_array_index(boxes, BscRect, i);
    g_assert_true(box.y > beam + 3 || box.y + box.height < beam - 3);
    for (guint k = 0; k < i; k++) {
      const BscRect both = bsc_rect_intersect(box, g_array_index(boxes, BscRect, k));
      g_assert_cmpfloat(both.width * both.height, ==, 0);
    }
  }
}

/* The shapes that a part adds hardly move while it is whole, so their own errors are vast. */
static void test_state_error(void) {
  g_autoptr(BscScenario) scenario = start(options_of("portal"));
  trial_set(&scenario,
            "{'data.simulate.duration': 3, 'model.parts': [{'name': 'leg', 'members': [1]}],"
            " 'unknown.1': 'leg', 'P0.leg': 0.1}");
  g_autoptr(BscResult) result = trial_run(scenario);
  const size_t n = bsc_scenario_model(scenario)->n_states / 2;
  double errors[2] = {0}, spreads[2] = {0}, worst = 0;
  for (size_t i = 0; i < 2 * n; i++) {
    const BscFit fit =
        bsc_fit(bsc_result_find(result, i), result->dataset->truth[i], 0, result->rows);
    errors[i / n] += pow(fit.rmse, 2);
    spreads[i / n] += pow(fit.rmse / fit.nrmse, 2);
    worst = fmax(worst, fit.nrmse);
  }
  const double error = bsc_result_scores(result, result->rows).state_error;
  g_assert_cmpfloat(worst, >, 1);
  g_assert_cmpfloat(error, <, .1);
  assert_near(error, sqrt(fmax(errors[0] / spreads[0], errors[1] / spreads[1])), 1e-9);
}

/* Masses of 1 and 3 on a free spring swing against each other as 3 to 1, at √(4k / 3) / 2π. */
static void test_matrix_modes(void) {
  g_autofree char *mass = trial_write("M.csv", "1,0\n0,3\n"),
                  *stiffness = trial_write("K.csv", "3e7,-3e7\n-3e7,3e7\n");
  g_autoptr(BscScenario) scenario =
      bsc_start_from_matrices((const char *[]){mass, stiffness, NULL}, NULL, NULL);
  g_assert_cmpfloat(bsc_scenario_options(scenario)->data.simulate.dt, ==, 1e-4);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscModalSurvey) survey = bsc_modal_survey_new(scenario, dataset, NULL, NULL, NULL);
  g_autoptr(BscFigure) figure = bsc_figure_mode_shapes(survey, NULL);
  const BscChart *chart = bsc_figure_chart(figure, 0);
  g_assert_cmpstr(chart->title, ==, "Mode 2, 1007 Hz");
  const BscLayer *bars = bsc_chart_find_layer(chart, BSC_LAYER_BARS);
  assert_near(bsc_series_at(&bars->y, 0), 1, 1e-9);
  assert_near(bsc_series_at(&bars->y, 1), -1. / 3, 1e-9);
}

static double claimed_variance(BscScenario *scenario) {
  g_autoptr(BscResult) result = trial_run(scenario);
  double sum = 0;
  for (size_t row = result->rows / 2; row < result->rows; row++)
    sum += pow(trial_estimate(result, "root")->sd[row], 2);
  return sum;
}

/* Against really fitting the sensor, and simulating what it reads. */
static void test_ranking(void) {
  g_autoptr(BscScenario) scenario = start(options_of("cantilever"));
  trial_set(&scenario, "{'data.simulate.duration': 1}");
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscSensorRanking) ranking =
      bsc_sensor_ranking_new(scenario, dataset, BSC_GAUGE_STRAIN, &(BscLoadOptions){0}, &error);
  g_assert_no_error(error);
  const double without = claimed_variance(scenario);
  for (guint i = 0; i < ranking->spots->len; i += 9) {
    const BscSpotScore *score = &g_array_index(ranking->spots, BscSpotScore, i);
    g_autoptr(BscScenario) fitted = bsc_scenario_ref(scenario);
    trial_set(
        &fitted,
        "{'model.outputs.4': {'name': 'more', 'type': 'strain', 'member': 1, 'position': %.17g},"
        " 'measured.3': 'more', 'R.more': %.17g}",
        score->spot.position, pow(ranking->deviation, 2));
    assert_near(score->left, sqrt(claimed_variance(fitted) / without), 1e-6);
  }
  /* A cantilever strains most at its root, and not at all at its tip. */
  g_assert_cmpfloat(g_array_index(ranking->spots, BscSpotScore, 0).spot.position, <, .05);
  g_assert_cmpfloat(
      g_array_index(ranking->spots, BscSpotScore, ranking->spots->len - 1).spot.position, >, .95);
}

/* One mass of 1 kg with ζ = 0.05 at 10 rad/s has a damper of 1 N·s/m, whatever its spring becomes.
 */
static void test_adopted_damping(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'M': [[1]], 'K': [[100]], 'damping_ratio': 0.05,"
      "  'parts': [{'name': 'spring', 'K': [[100]]}], 'inputs': [{'name': 'f', 'at': 1}],"
      "  'outputs': [{'name': 'u', 'at': 1}]},"
      " 'data': {'simulate': {'parameters': {'spring': 0.64}, 'R': {'u': 1e-10},"
      "  'excitation': [{'input': 'f', 'type': 'white'}]}},"
      " 'inputs': ['f'], 'measured': ['u'], 'unknown': ['spring'], 'P0': {'spring': 0.1},"
      " 'R': {'u': 1e-10}, 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscAdoption) adoption = bsc_adoption_new(scenario, result, NULL, NULL);
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(adoption->scenario));
  assert_near(g_array_index(modes, BscMode, 0).frequency, 8 / (2 * G_PI), .005);
  assert_near(g_array_index(modes, BscMode, 0).damping, 1. / 16, .005);
}

static void test_commands(void) {
  g_free(trial_write("job_MASS1.mtx", "1, 1, 1, 1, 2.0\n2, 1, 2, 1, 2.0\n"));
  g_free(trial_write("job_STIF1.mtx", "1, 1, 1, 1, 800\n2, 1, 1, 1, -800\n2, 1, 2, 1, 800\n"));
  g_free(trial_write("one_K.csv", "1\n"));
  succeed("template matrices job_MASS1.mtx --out two.json");
  g_auto(Output) modes = call(0, "modes two.json");
  assert_contains(modes.out, "\n0,0\n4.50158"); /* √800 / 2π */
  g_auto(Output) alone = call(2, "template matrices one_K.csv --out two.json");
  assert_contains(alone.err, "mass matrix");
  g_free(trial_write("one_M.csv", "0.25\n"));
  g_free(trial_write("one_C.csv", "0.125\n"));
  succeed("template matrices one_K.csv --out one.json");
  g_auto(Output) damped = call(0, "modes one.json");
  assert_contains(damped.out, "\n0.318309"); /* 2 / 2π */
  assert_contains(damped.out, ",0.12");
  g_auto(Output) over =
      call(2, "template matrices job_STIF1.mtx job_MASS1.mtx --out job_MASS1.mtx");
  assert_contains(over.err, "--out");
  g_auto(Output) idle = call(2, "template cantilever --count 2 --out beam.json");
  assert_contains(idle.err, "--count has no effect");
  g_auto(Output) short_one = call(2, "template tower --height 0 --out beam.json");
  assert_contains(short_one.err, "height");
  g_auto(Output) no_frame = call(2, "place state");
  assert_contains(no_frame.err, "not one");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/frames/sections", test_sections);
  g_test_add_func("/frames/recognised-sections", test_recognised_sections);
  g_test_add_func("/frames/no-doubt", test_no_doubt);
  g_test_add_func("/frames/frequencies", test_frequencies);
  g_test_add_func("/frames/ready", test_ready);
  g_test_add_func("/frames/drawing", test_drawing);
  g_test_add_func("/frames/picking", test_picking);
  g_test_add_func("/frames/names", test_names);
  g_test_add_func("/frames/state-error", test_state_error);
  g_test_add_func("/frames/matrix-modes", test_matrix_modes);
  g_test_add_func("/frames/ranking", test_ranking);
  g_test_add_func("/frames/adopted-damping", test_adopted_damping);
  g_test_add_func("/frames/commands", test_commands);
  return g_test_run();
}
