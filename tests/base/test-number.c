#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void test_tidy(void) {
  static const struct {
    double value;
    const char *text;
  } cases[] = {
      {0, "0"},
      {-0.0, "-0"},
      {1e-9, "1e-9"},
      {1e12, "1e12"},
      {0.005, "0.005"},
      {1e4, "10000"},
      {1e6, "1000000"},
      {2.1e11, "2.1e11"},
      {1e-4, "0.0001"},
      {-1.5e-5, "-1.5e-5"},
      {123.25, "123.25"},
      {0.1 + 0.2, "0.30000000000000004"},
      {1e23, "1e23"},
      {5e-324, "5e-324"},
      {DBL_MAX, "1.7976931348623157e308"},
      {9007199254740992.0, "9007199254740992"},
      {NAN, "nan"},
      {-INFINITY, "-inf"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    char text[BSC_NUMBER_SIZE];
    g_assert_cmpuint(bsc_number_format(cases[i].value, text), ==, strlen(cases[i].text));
    g_assert_cmpstr(text, ==, cases[i].text);
  }
}

static int significant_digits(const char *text) {
  int count = 0, last_nonzero = 0;
  for (const char *c = text + strspn(text, "-0."); *c && *c != 'e'; c++) {
    count += *c != '.';
    if (*c != '.' && *c != '0')
      last_nonzero = count;
  }
  return last_nonzero;
}

static void assert_scans_like_strtod(const char *text) {
  double value = 0;
  const char *end = text + strlen(text);
  g_assert_true(bsc_number_scan(text, end, '.', &value) == end);
  g_assert_cmpfloat(value, ==, strtod(text, NULL));
}

static void assert_shortest(double value) {
  char text[BSC_NUMBER_SIZE], shorter[2 * BSC_NUMBER_SIZE];
  bsc_number_format(value, text);
  g_assert_cmpfloat(strtod(text, NULL), ==, value);
  assert_scans_like_strtod(text);
  if (significant_digits(text) > 1) {
    snprintf(shorter, sizeof shorter, "%.*e", significant_digits(text) - 2, value);
    g_assert_cmpfloat(strtod(shorter, NULL), !=, value);
  }
}

static void test_against_libc(void) {
  for (int power = -1074; power < 1024; power++) {
    assert_shortest(ldexp(1, power));
    assert_shortest(nextafter(ldexp(1, power), 0));
  }
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int i = 0; i < (g_test_thorough() ? 10000000 : 100000); i++) {
    const guint64 bits = (guint64)g_rand_int(random) << 32 | g_rand_int(random);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    if (isfinite(value))
      assert_shortest(value);
    char text[64];
    snprintf(text, sizeof text, "%" G_GUINT64_FORMAT "e%d", bits >> (i % 64),
             g_rand_int_range(random, i % 2 ? -350 : -10, i % 2 ? 320 : 10));
    assert_scans_like_strtod(text);
  }
  assert_scans_like_strtod("9007199254740993");
  assert_scans_like_strtod("9007199254740993.0000000000000000001");
  assert_scans_like_strtod("1e99999999999999999999");
}

static void test_typed(void) {
  static const struct {
    const char *text;
    double value;
  } good[] = {
      {"1e-9", 1e-9},      {" 2,5 ", 2.5},      {"1.234", 1.234},
      {"0,125", 0.125},    {"−3", -3},          {"- 3", -3},
      {"1e−3", 1e-3},      {"10 000", 1e4},     {"1\u202f234,5", 1234.5},
      {"1,234.5", 1234.5}, {"1.234,5", 1234.5}, {"1,234,567", 1234567},
      {"1'000", 1e3},      {".5", 0.5},         {"5.", 5},
      {"１２．５", 12.5},  {"1.5D+2", 150},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(good); i++) {
    double value = 0;
    g_assert_true(bsc_number_parse_typed(good[i].text, &value));
    g_assert_cmpfloat(value, ==, good[i].value);
  }
  static const char *const bad[] = {"",    " ",   "1,234", "-12,000", "1 2", "1.2.3", "1e", "-",
                                    "nan", "inf", "1e999", "0x10",    "10²", "3 m",   ".",  "\xff"};
  for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
    double value = 7;
    g_assert_false(bsc_number_parse_typed(bad[i], &value));
    g_assert_cmpfloat(value, ==, 7);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/number/tidy", test_tidy);
  g_test_add_func("/number/against-libc", test_against_libc);
  g_test_add_func("/number/typed", test_typed);
  return g_test_run();
}
