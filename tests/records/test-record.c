#include "records/sample.h"
#include "records/table.h"
#include "records/units.h"

#include <math.h>

static void test_find(void) {
  g_autoptr(BscRecord) record = bsc_record_new(1);
  static const char *const names[] = {"Acc (m/s^2)", "f",      "F",      "u [mm]",
                                      "u (in)",      "V (kN)", "v (m/s)"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    bsc_record_add_column(record, names[i], NULL);
  g_assert_true(bsc_record_find(record, "acc") == &record->columns[0]);
  g_assert_true(bsc_record_find(record, "F") == &record->columns[2]);
  g_assert_true(bsc_record_find(record, "U [MM]") == &record->columns[3]);
  g_assert_true(bsc_record_find(record, "v") == &record->columns[6]);
  g_assert_null(bsc_record_find(record, "u"));
  g_assert_null(bsc_record_find(record, "acc (g)"));
}

static void test_units(void) {
  static const struct {
    const char *text;
    double to_si;
  } known[] = {{"G", 9.80665}, {"m/s^2", 1},   {"CM/SEC/SEC", 0.01}, {"m s⁻²", 1},
               {"Gal", 0.01},  {"[KN]", 1e3},  {"mN", 1e-3},         {"MN", 1e6},
               {"μm", 1e-6},   {"usec", 1e-6}, {"Newtons", 1},       {"kips", 4448.2216152605}};
  for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
    g_assert_cmpfloat_with_epsilon(bsc_unit_find(known[i].text)->to_si / known[i].to_si, 1, 1e-12);
  g_assert_null(bsc_unit_find("mn"));
  g_assert_null(bsc_unit_find(""));
  g_assert_null(bsc_unit_find("furlong"));
  g_assert_cmpstr(bsc_unit_of_column(&(BscColumn){.name = (char[]){"base_m_s2"}})->symbol, ==,
                  "m/s²");
  g_assert_null(bsc_unit_of_column(&(BscColumn){.name = (char[]){"node_n"}}));
  for (BscQuantity quantity = BSC_QUANTITY_TIME; quantity <= BSC_QUANTITY_VOLTAGE; quantity++) {
    size_t count = 0;
    const BscUnit *units = bsc_units_of(quantity, &count);
    g_assert_cmpfloat(units[0].to_si, ==, 1);
    for (size_t i = 0; i < count; i++)
      g_assert_true(units[i].quantity == quantity && bsc_unit_find(units[i].symbol) == &units[i]);
  }
}

static const BscTable table = {2, 3,
                               (const BscTableColumn[]){{"t", (const double[]){0, 0.1 + 0.2}},
                                                        {"=cmd()", (const double[]){NAN, -1e-9}},
                                                        {"a;\"b\"", (const double[]){1.5, 1e300}}}};

static void assert_written(BscTableFormat format, const char *text, const char *read_back) {
  g_autofree char *path = scratch_path("table");
  g_assert_true(bsc_table_write(&table, format, path, NULL));
  g_autofree char *contents = NULL;
  g_assert_true(g_file_get_contents(path, &contents, NULL, NULL));
  g_assert_true(g_str_has_prefix(contents, text));
  g_autoptr(BscRecord) record = bsc_record_read(path, NULL, NULL);
  assert_record(record, read_back);
  g_assert_cmpfloat(record->time[1], ==, 0.1 + 0.2);
}

static void test_tables(void) {
  const char *same = "t=0 0.3|=cmd()=nan -1e-09|a;\"b\"=1.5 1e+300";
  assert_written(BSC_TABLE_CSV,
                 "t,\"'=cmd()\",\"a;\"\"b\"\"\"\n0,,1.5\n0.30000000000000004,-1e-9,1e300\n", same);
  assert_written(BSC_TABLE_CSV_SEMICOLON,
                 "t;\"'=cmd()\";\"a;\"\"b\"\"\"\n0;;1,5\n0,30000000000000004;-1e-9;1e300\n", same);
  assert_written(BSC_TABLE_MAT, "MATLAB 5.0", "t=0 0.3|x_cmd__=nan -1e-09|a__b_=1.5 1e+300");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/record/find", test_find);
  g_test_add_func("/record/units", test_units);
  g_test_add_func("/record/tables", test_tables);
  return g_test_run();
}
