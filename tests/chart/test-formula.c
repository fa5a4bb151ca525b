#include "chart/formula.h"
#include "chart/label.h"
#include "chart/prose.h"

#include <math.h>
#include <pango/pangocairo.h>

static PangoContext *context;

static BscFormula measure(const char *source) {
  g_autoptr(BscFormula) formula = bsc_formula_new(context, source, 20);
  return (BscFormula){formula->width, formula->ascent, formula->descent};
}

static void test_stacked_indices(void) {
  const BscFormula lower = measure("x_{k|k−1}"), both = measure("x^j_{k|k−1}");
  g_assert_cmpfloat(both.width, ==, lower.width);
  g_assert_cmpfloat(both.width, ==, measure("x_{k|k−1}^j").width);
  g_assert_cmpfloat(both.ascent, >, lower.ascent + 5);
  g_assert_cmpfloat(both.descent, >=, lower.descent);
}

static void test_fraction(void) {
  const BscFormula bottom = measure("P + R"), fraction = measure("\\frac{P}{P + R}");
  g_assert_cmpfloat_with_epsilon(fraction.width, bottom.width, 10);
  g_assert_cmpfloat(fraction.ascent + fraction.descent, >, 2 * bottom.ascent);
  g_assert_cmpfloat(measure("(\\frac{P}{P + R})").descent, >=, fraction.descent);
}

static void test_names(void) {
  static const char *const same[][2] = {
      {"\\hat{x}_k", "x̂_k"}, {"\\sigma^2-1", "σ^2−1"}, {"\\sqrt{n + λ}", "√(n + λ)"}};
  for (size_t i = 0; i < G_N_ELEMENTS(same); i++) {
    g_assert_cmpfloat(measure(same[i][0]).width, ==, measure(same[i][1]).width);
    g_assert_cmpfloat(measure(same[i][0]).ascent, ==, measure(same[i][1]).ascent);
  }
}

static void test_any_text(void) {
  static const char *const odd[] = {"",  "_",   "x^",     "\\",    "\\frac", "\\frac{a", "}",
                                    "(", "{(}", "\"open", "\\hat", "√",      "x__^^",    "\xff"};
  for (size_t i = 0; i < G_N_ELEMENTS(odd); i++)
    g_assert_true(isfinite(measure(odd[i]).width));
  g_autofree char *deep = g_strnfill(2000, '(');
  g_assert_cmpfloat(measure(deep).width, >, 2000);
}

static void test_split(void) {
  g_auto(GStrv) pieces = bsc_formula_split("a = f(b + c) + d_{i − 1}\u2003e = −1");
  g_assert_cmpstrv(
      pieces, ((const char *[]){"a = ", "f(b + c) + ", "d_{i − 1}\u2003", "e = ", "−1", NULL}));
}

static void test_prose(void) {
  static const char *const plain[] = {"It costs $5 or $10.", "$5-$10", "5$ or 10$", "$$",
                                      "<b>&\nx"};
  for (size_t i = 0; i < G_N_ELEMENTS(plain); i++) {
    g_autoptr(BscProse) prose = bsc_prose_new(context, plain[i]);
    g_assert_cmpstr(pango_layout_get_text(bsc_prose_wrap(prose, -1, PANGO_ALIGN_LEFT)), ==,
                    plain[i]);
  }
  g_autoptr(BscProse) prose =
      bsc_prose_new(context, "So " BSC_ITALIC("P") " is $P_k = F P_{k−1} F^T + Q$.");
  int whole, width;
  pango_layout_get_pixel_size(bsc_prose_wrap(prose, -1, PANGO_ALIGN_LEFT), &whole, NULL);
  /* It goes to the next line whole while it can, then breaks, and at last shrinks. */
  PangoLayout *layout = bsc_prose_wrap(prose, whole - 5, PANGO_ALIGN_LEFT);
  pango_layout_get_pixel_size(layout, &width, NULL);
  g_assert_cmpint(pango_layout_get_line_count(layout), ==, 2);
  g_assert_cmpint(width, >, measure("P_k = F P_{k−1} F^T + Q").width * .9);
  pango_layout_get_pixel_size(bsc_prose_wrap(prose, 60, PANGO_ALIGN_LEFT), &width, NULL);
  g_assert_cmpint(width, <=, 60);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  context = pango_font_map_create_context(pango_cairo_font_map_get_default());
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string("DejaVu Sans 20px");
  pango_context_set_font_description(context, font);
  g_test_add_func("/formula/stacked-indices", test_stacked_indices);
  g_test_add_func("/formula/fraction", test_fraction);
  g_test_add_func("/formula/names", test_names);
  g_test_add_func("/formula/any-text", test_any_text);
  g_test_add_func("/formula/split", test_split);
  g_test_add_func("/formula/prose", test_prose);
  const int status = g_test_run();
  g_object_unref(context);
  return status;
}
