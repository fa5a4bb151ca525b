/* The fuzzers' corpora hold one matrix, and one pair of modes, in every format. SciPy, NumPy and
 * pandas wrote those that they can. */
#include "base/error.h"
#include "records/mat-check.h"
#include "records/matrix-file.h"
#include "records/mode-file.h"
#include "records/sample.h"

#include <math.h>

static char *corpus(const char *folder, const char *name) {
  return g_test_build_filename(G_TEST_DIST, "fuzz", "corpus", folder, name, NULL);
}

static char *write_file(const char *text) {
  char *path = scratch_path("matrix.txt");
  g_assert_true(g_file_set_contents(path, text, -1, NULL));
  return path;
}

static BscSparse *read_text(const char *text, GError **error) {
  g_autofree char *path = write_file(text);
  return bsc_matrix_file_read(path, NULL, error);
}

static void assert_matrix(const BscSparse *matrix, const char *expected) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_assert_nonnull(matrix);
  for (size_t i = 0; i < matrix->size; i++)
    for (size_t j = 0; j < matrix->size; j++)
      g_string_append_printf(text, "%s%.15g",
                             j   ? " "
                             : i ? "; "
                                 : "",
                             bsc_sparse_get(matrix, i, j));
  g_assert_cmpstr(text->str, ==, expected);
}

static void assert_labels(GStrv labels, const char *expected) {
  g_autofree char *joined = g_strjoinv(" ", labels);
  g_assert_cmpstr(joined, ==, expected);
}

static void test_formats(void) {
  g_autofree char *folder = corpus("matrix", NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  size_t count = 0;
  for (const char *name; (name = g_dir_read_name(dir));) {
    if (!g_str_has_prefix(name, "k-"))
      continue;
    g_test_message("%s", name);
    g_autoptr(GError) error = NULL;
    g_autofree char *path = corpus("matrix", name);
    g_autoptr(GPtrArray) all = bsc_matrix_file_list(path, &error);
    g_assert_no_error(error);
    g_autoptr(BscSparse) matrix = bsc_matrix_file_read(path, all->len > 1 ? "K" : NULL, &error);
    assert_matrix(matrix, "30 -12.5 0 0.25; -12.5 20 -7 0; 0 -7 1500 -0.001; 0.25 0 -0.001 4");
    if (g_str_equal(name, "k-nodes.mtx"))
      assert_labels(matrix->labels, "2.1 2.6 10.1 -1.3");
    if (g_str_equal(name, "k-large.pch"))
      assert_labels(matrix->labels, "2.1 2.6 10.1 11.0");
    count++;
  }
  g_assert_cmpuint(count, >=, 27);
}

static void test_names(void) {
  g_autofree char *path = corpus("matrix", "k-sparse.mat"),
                  *octave = corpus("matrix", "k-octave.mat");
  g_autoptr(BscSparse) field = bsc_matrix_file_read(path, "model.M", NULL);
  g_autoptr(BscSparse) diagonal = bsc_matrix_file_read(octave, "m", NULL);
  g_autoptr(BscSparse) dense = bsc_matrix_file_read(octave, "D", NULL);
  assert_matrix(field, "2 0 0 0; 0 2 0 0; 0 0 2 0; 0 0 0 2");
  assert_matrix(diagonal, "2 0 0 0; 0 2 0 0; 0 0 2 0; 0 0 0 2");
  assert_matrix(dense, "1 2; 3 4");
  static const char *const cases[][3] = {
      {"k-dense.mat", NULL, "name one of K, M"},    {"k-dense.mat", "C", "“C”, only K, M"},
      {"k-dense.mat", "v", "1 rows and 4 columns"}, {"k-plain.npy", "K", "leave out “K”"},
      {"k-large.pch", "VAX", "“VAX”, only K"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autofree char *file = corpus("matrix", cases[i][0]);
    g_assert_null(bsc_matrix_file_read(file, cases[i][1], &error));
    assert_contains(error->message, cases[i][2]);
  }
}

#define MARKET "%%MatrixMarket matrix coordinate real "
#define HARWELL "title\n3 1 1 1\nRSA 2 2 2\n(3I2) (3I2) (2E8.1)\n"

static void test_readings(void) {
  static const char *const cases[][2] = {
      {"5", "5"},
      {"1 1 2\n2 2 3\n3 3 4\n", "2 0 0; 0 3 0; 0 0 4"},
      {"2 1 1\n1 2 1\n1 1 2\n", "2 1 1; 1 2 1; 1 1 2"},
      {"1 1 2\n2 1 -1\n2 2 3\n2 2 1\n", "2 -1; -1 4"},
      {"2 2 3\n1 1 2\n2 1 -1\n2 2 3\n", "2 -1; -1 3"},
      {"Stiffness in N/m\r\n\r\n,2,-1\r\n,-1,3\r\n,,\r\n", "2 -1; -1 3"},
      {"dof,1,2\n1,2,-1\n2,-1,3\n", "2 -1; -1 3"},
      {"2,5 -1\n-1 3,5\n", "2.5 -1; -1 3.5"},
      {"\"2,5\",\"-1\"\n\"-1\",\"3\"\n", "2.5 -1; -1 3"},
      {"2\t-1\n\t3\n", "2 -1; -1 3"},
      {"*MATRIX INPUT, NAME=K\n1,1, 1,1, 2.\n** remark\n1,1, 2,1, -1.\n", "2 -1; -1 0"},
      /* What is stored whole stays as it is, for the check of symmetry to name. */
      {MARKET "general\n2 2 2\n1 1 2\n1 2 -1\n", "2 -1; 0 0"},
      {MARKET "symmetric\n2 2 2\n1 2 -1\n2 1 -1\n", "0 -1; -1 0"},
      {HARWELL " 1 2 3\n 1 2\n 1.0-100 2.0E+00\n", "1e-100 0; 0 2"},
      {HARWELL " 1 2 3\n 1 2\n1.0-100-2.5-100\n", "1e-100 0; 0 -2.5e-100"},
      {"1,2,-1\n2,-1,3\n", "2 -1; -1 3"},
      {"1 1 2\n2 2 3\n", "2 0; 0 3"},
      {"1,2\n2,-1\n-1,3\n", "2 -1; -1 3"},
      {",2.1,2.6\n2.1,2,-1\n2.6,-1,3\n", "2 -1; -1 3"},
      {"2,-1,checked\n-1,3,\n", "2 -1; -1 3"},
      {"-1,1,-1,1,3\n1,1,-1,1,-1\n2,1,-1,1,-2\n1,1,1,1,4\n2,1,2,1,5\n", "4 0 -1; 0 5 -2; -1 -2 3"},
      {"DMIG,Z,0,6,3\nDMIG,Z,1,1,,1,1,2.,3.\nDMIG,K,0,6,1\nDMIG,K,1,1,,1,1,7.\n", "7"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BscSparse) matrix = read_text(cases[i][0], &error);
    g_assert_no_error(error);
    assert_matrix(matrix, cases[i][1]);
  }
}

static void test_faults(void) {
  static const char *const cases[][2] = {
      {"", "is empty"},
      {"no numbers here\n", "no rows of numbers"},
      {"K\n1.5,2\n3,4\n5,6\n", "lines 2 to 4 are no square matrix: they have 3 rows and 2 columns"},
      /* A first row that has lost its first number is no heading. */
      {",-1,0\n-1,2,-1\n0,-1,2\n", "line 1 lacks number 1"},
      {"#REF!,1,0\n1,2,1\n0,1,2\n", "line 1: “#REF!”"},
      {",a,b\na,NaN,1\nb,1,2\n", "line 2: “NaN”"},
      {"2,0,0,0,0\n0,3,0,0,0\n", "line 1: node 0, direction 0"},
      {"** Loads\n*CLOAD, REAL\n2,3, 5.0\n", "line 2: these are Abaqus’s loads"},
      {"**\n*User element, nodes=1\n1\n*MATRIX\n2.0\n",
       "line 2: this is the output for an element"},
      {"$\nBEGIN SUPER 7\nSPOINT  1\n", "line 2: this Nastran file has no DMIG"},
      {"       1       1       6       2KAA     1P,3E23.16\n1 1 1\n",
       "line 1: this is Nastran’s OP4"},
      {"    -1\n    55\n", "line 1: this is a Universal File"},
      {"Octave-1-L\x01\x01", "Octave binary format, which is not read; save the numbers"},
      {"title\n2 1 1 0\npsa 1 1 1\n(2I2) (2I2)\n",
       "line 3: a matrix of the kind “PSA” has the places"},
      {"DMIG,K,0,6,1\nDMIG,K,1,1,,1,1,2.\nDMIG,K,0,6,1\n", "line 3: a second matrix is named “K”"},
      {"2,-1\n-1,three\n", "line 2: “three” is not a number"},
      {"2,-1,0\n-1,NaN,0\n0,0,1\n", "line 2: “NaN”"},
      {"1,234\t0\n0\t1\n", "line 1: the comma in “1,234”"},
      {"2\n-1,3\n,0,4\n", "line 1 lacks number 3"},
      {"0 0 1.5\n1 1 1.5\n", "line 1: there is no entry (0, 0)"},
      {"1 1 1.5\n2 2\n3 3 1\n4 4 1\n", "line 2 lacks number 3"},
      {"1 1 1.5\n2 2 1 7\n", "line 2 should hold 3 numbers, but has 4"},
      {"1,1, 1,1, 2.\n2,1.5, 1,1, 2.\n", "line 2: node 2, direction 1.5"},
      {"1 99999999999 1.5\n", "more than can be read"},
      {MARKET "general\n%\n2 3 1\n", "line 3: the matrix is not square"},
      {MARKET "general\n2 2 2\n1 1 1\n", "ends after 1 of the 2"},
      {MARKET "general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more than the 1"},
      {MARKET "general\n2 2 1\n3 1 1\n", "line 3: there is no entry (3, 1)"},
      {MARKET "general\n2 2 900000000000\n", "more than can be read"},
      {"%%MatrixMarket matrix coordinate complex general\n", "“complex”"},
      {HARWELL " 1 2 3\n 1 3\n", "line 6: the index 3 is not one from 1 to 2"},
      {HARWELL " 1 3 2\n 1 2\n 1.0 2.0\n", "line 5: the starts of the columns"},
      {HARWELL " 1 2 3\n 1 2\n 1.0\n", "ends after 1 of the 2"},
      {"DMIG,K,1,1,,1,1,2.\n", "line 1: the matrix “K” has no header"},
      {"DMIG,K,0,6,3\nDMIG,K,1,1,,1,1,2.,3.\n", "line 2: the matrix “K” is complex"},
      {"DMIG,K,0,6,1\nDMIG,K,1,1,,1,1,2.\n,2,1,x\n", "line 3: “x” is not a number"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_text(cases[i][0], &error));
    assert_contains(error->message, "matrix.txt: ");
    assert_contains(error->message, cases[i][1]);
  }
}

/* Level 4 stores rows, columns and values as a matrix, whose last row gives the size. */
static void test_sparse_level_4(void) {
  const guint32 header[] = {G_BYTE_ORDER == G_BIG_ENDIAN ? 1002 : 2, 4, 3, 0, 2};
  const double entries[] = {1, 2, 2, 2, 1, 1, 2, 2, 5, -1, 3, 0};
  g_autoptr(GString) bytes = g_string_new_len((const char *)header, sizeof header);
  g_string_append_len(bytes, "K", 2);
  g_string_append_len(bytes, (const char *)entries, sizeof entries);
  g_autofree char *path = scratch_path("level-4.mat");
  g_assert_true(g_file_set_contents(path, bytes->str, (gssize)bytes->len, NULL));
  g_autoptr(BscSparse) matrix = bsc_matrix_file_read(path, NULL, NULL);
  assert_matrix(matrix, "5 0; -1 3");

  g_autoptr(GError) error = NULL;
  bytes->str[sizeof header - 2] = 1; /* in the name's length */
  g_assert_true(g_file_set_contents(path, bytes->str, (gssize)bytes->len, NULL));
  g_assert_cmpuint(bsc_mat_sound_size(&(BscSource){.bytes = bytes->str, .size = bytes->len}), ==,
                   0);
  g_assert_null(bsc_matrix_file_read(path, NULL, &error));
  assert_contains(error->message, "damaged");
}

/* A file of level 5 is checked for damage, whatever its title says. */
static void test_retitled_mat(void) {
  g_autofree char *whole = corpus("matrix", "k-dense.mat"), *path = scratch_path("cut.mat");
  g_autofree char *bytes = NULL;
  g_autoptr(GError) error = NULL;
  size_t size = 0;
  g_assert_true(g_file_get_contents(whole, &bytes, &size, NULL));
  bytes[strlen("MATLAB ")] = '6';
  g_assert_true(g_file_set_contents(path, bytes, (gssize)size - 8, NULL));
  g_assert_null(bsc_matrix_file_read(path, "K", &error));
  assert_contains(error->message, "damaged");
}

static void assert_aligned(const char *mass, const char *stiffness, const char *expected,
                           const char *labels) {
  g_autoptr(GError) error = NULL;
  BscSparse *matrices[] = {read_text(mass, NULL), read_text(stiffness, NULL), NULL};
  if (bsc_matrices_align(matrices, (const char *[]){"M", "K", "C"}, 3, &error))
    assert_matrix(matrices[0], expected);
  else
    g_assert_cmpstr(error->message, ==, expected);
  for (size_t i = 0; i < 2; i++) {
    if (labels)
      assert_labels(matrices[i]->labels, labels);
    bsc_sparse_unref(matrices[i]);
  }
}

static void test_alignment(void) {
  assert_aligned("10,1, 10,1, 5.\n2,1, 2,1, 4.\n", "2,1, 2,1, 1.\n2,6, 2,6, 1.\n",
                 "4 0 0; 0 0 0; 0 0 5", "2.1 2.6 10.1");
  assert_aligned("1 1 5.\n", "2 -1\n-1 2\n", "5 0; 0 0", NULL);
  assert_aligned("5\n", "2 -1\n-1 2\n", "M: M has 1 rows, but K has 2", NULL);
  assert_aligned("1 1 5.\n", "9 9 1.\n", "M: M has 1 rows, but K has 9", NULL);
}

static void test_modes(void) {
  static const char *const names[] = {"two-normal.unv",  "two-complex.unv", "two-millimetres.unv",
                                      "two-remarks.unv", "two-rows.csv",    "two-columns.csv"};
  static const double frequencies[] = {3.25, 12.5}, damping[] = {.01, .02};
  static const double shapes[] = {1, 0, .5, -.75, 0, .125, .5, 0, -1, .25, 2, 0};
  for (size_t n = 0; n < G_N_ELEMENTS(names); n++) {
    g_test_message("%s", names[n]);
    g_autoptr(GError) error = NULL;
    g_autofree char *path = corpus("modes", names[n]);
    g_autoptr(BscModeSet) set = bsc_mode_file_read(path, &error);
    g_assert_no_error(error);
    g_assert_cmpuint(set->count, ==, 2);
    assert_labels(set->labels, "3.1 3.2 3.3 7.1 7.2 7.3");
    g_assert_cmpuint(g_strv_length(set->notes), ==, g_str_equal(names[n], "two-rows.csv"));
    for (size_t j = 0; j < 2; j++) {
      g_assert_cmpfloat_with_epsilon(set->frequencies[j], frequencies[j], 1e-4);
      g_assert_cmpfloat_with_epsilon(set->damping[j], damping[j], 1e-6);
    }
    for (size_t k = 0; k < G_N_ELEMENTS(shapes); k++)
      g_assert_cmpfloat_with_epsilon(set->shapes[k], shapes[k], 2e-5);
  }
}

/* Each has a mode of 5 Hz whose shape starts with 0.5. */
static void test_mode_tables(void) {
  static const struct {
    const char *text, *labels;
    double damping;
  } cases[] = {
      /* A degree of freedom may be named much as a heading is. */
      {"mode,f_Hz,f_1,xi_2,floor\n1,5,.5,2,3\n", "f_1 xi_2 floor", 0},
      {"frequency,1,2\n5,.5,1\n9,1,-1\n", "1 2", 0},
      {"frequency,5,9\n1,.5,1\n2,1,-1\n", "1 2", 0},
      {"# frequency zeta tip\n5 .02 .5\n", "tip", .02},
      {"frequency,damping,tip\nHz,%,mm\n5,2,.5\n", "tip", .02},
      {"frequency,damping,tip\n[kHz],[%],\n.005,2,.5\n", "tip", .02},
      {"Frequencies of the mast\nHz,tip\n5,.5\n", "tip", 0},
      {"Period,Frequency,CircFreq,Eigenvalue,damped frequency,tip\n.2,5,31,987,4.9,.5\n", "tip", 0},
      {"frequency,kind,tip,root\n5,bending 1,.5,0\n9,torsion,1,0\n", "tip root", 0},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autofree char *path = write_file(cases[i].text);
    g_autoptr(BscModeSet) set = bsc_mode_file_read(path, &error);
    g_assert_no_error(error);
    assert_labels(set->labels, cases[i].labels);
    g_assert_cmpfloat_with_epsilon(set->frequencies[0], 5, 1e-12);
    g_assert_cmpfloat(set->damping[0], ==, cases[i].damping);
    g_assert_cmpfloat(set->shapes[0], ==, .5);
  }
}

#define MODE_55 "    -1\n    55\na\nb\nc\nd\ne\n1 2 2 8 2 3\n2 4 1 1\n5.0 1.0 0.0 0.0\n"
#define WHOLE_55 MODE_55 "1\n1 2 3\n    -1\n"

static void test_mode_notes(void) {
  static const char *const cases[][2] = {
      {WHOLE_55 MODE_55 "1\n7 8 9\n    -1\n", "Line 23 repeats"},
      {"    -1\n    15\n1 0 1 8 0. 0. 0.\n2 0 2 8 1. 0. 0.\n    -1\n" WHOLE_55, "of their own"},
      {"    -1\n  2411\n1 1 1 8\n0 0 0\n2 1 2 8\n0 0 0\n    -1\n" WHOLE_55, "of their own"},
      {"    -1\n  2411\n1 1 1 8\n0 0 0\n2 2 1 8\n0 0 5\n    -1\n" WHOLE_55, NULL},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = write_file(cases[i][0]);
    g_autoptr(BscModeSet) set = bsc_mode_file_read(path, NULL);
    g_assert_cmpuint(set->count, ==, 1);
    g_assert_cmpfloat(set->shapes[2], ==, 3);
    g_assert_cmpuint(g_strv_length(set->notes), ==, cases[i][1] != NULL);
    if (cases[i][1])
      assert_contains(set->notes[0], cases[i][1]);
  }
}

static void test_mode_faults(void) {
  static const char *const cases[][2] = {
      {"a,b\n1,2\n", "needs the heading “frequency”"},
      {"frequency,damping,a\n1,2,1\n", "line 2: the damping ratio 2 "},
      {"frequency,a,b\n1,1,1\n2,1\n", "line 3 lacks number 3"},
      {"frequency,,a\n1,1,1\n", "2 of the numbers has no name"},
      {"frequency,a,a\n1,1,1\n", "named “a”"},
      {"frequency,a\n-1,1\n2,1\n", "negative frequency -1"},
      {"frequency,3.1,3.2\n5,1,1\n", "line 2: the frequencies may run across or down"},
      {"frequency,a,b\n5,1,l.5\n", "line 2: “l.5” is not a number"},
      {"    -1\n    15\n    -1\n", "no mode shapes"},
      {"    -1\n    55\na\nb\nc\nd\ne\n1 5 2 8 2 3\n    -1\n",
       "line 8: this dataset is not a mode"},
      {MODE_55 "1\n1.0 2.0\n    -1\n", "line 13: the dataset ends"},
      {MODE_55 "1\n1.0 2.0 3.0\n", "line 13: the dataset ends"},
      {MODE_55 "1\n1 2 3\n    -1\n" MODE_55 "2\n1 2 3\n    -1\n", "line 23: this mode has other"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autofree char *path = write_file(cases[i][0]);
    g_assert_null(bsc_mode_file_read(path, &error));
    assert_contains(error->message, cases[i][1]);
  }
  g_autoptr(GError) error = NULL;
  g_autofree char *path = corpus("matrix", "k-dense.mat");
  g_assert_null(bsc_mode_file_read(path, &error));
  assert_contains(error->message, "modes are read from a table");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/matrices/formats", test_formats);
  g_test_add_func("/matrices/names", test_names);
  g_test_add_func("/matrices/readings", test_readings);
  g_test_add_func("/matrices/faults", test_faults);
  g_test_add_func("/matrices/sparse-level-4", test_sparse_level_4);
  g_test_add_func("/matrices/retitled-mat", test_retitled_mat);
  g_test_add_func("/matrices/alignment", test_alignment);
  g_test_add_func("/matrices/modes", test_modes);
  g_test_add_func("/matrices/mode-tables", test_mode_tables);
  g_test_add_func("/matrices/mode-notes", test_mode_notes);
  g_test_add_func("/matrices/mode-faults", test_mode_faults);
  return g_test_run();
}
