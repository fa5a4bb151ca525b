#include "homework/class-table.h"

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "base/output.h"
#include "homework/hand-ins.h"

#include <string.h>

typedef struct {
  const BscHomeworkKey *key;
  const BscMarking *options;
  const GPtrArray *hand_ins;
  BscClassTable *table;
  size_t done;
} Marker;

static void free_row(gpointer data) {
  BscClassRow *row = data;
  g_free(row->student);
  g_free(row->file);
  bsc_mark_free(row->mark);
  g_free(row);
}

static void add_row(const Marker *self, const char *student, const char *file, BscMark *mark,
                    const BscMark *solution) {
  BscClassRow *row = g_new(BscClassRow, 1);
  *row = (BscClassRow){g_strdup(student), g_strdup(file), mark};
  for (size_t i = 0; i < BSC_MARK_SCORES; i++)
    row->key_scores[i] = solution ? solution->scores[i] : NAN;
  for (size_t i = 0; solution && i < mark->n_parameters; i++)
    if (isnan(mark->parameters[i].truth))
      mark->parameters[i].truth = solution->parameters[i].truth;
  g_ptr_array_add(self->table->rows, row);
}

static BscMark *refuse(const Marker *self, BscMarkStatus status, const char *reason) {
  BscMark *mark = bsc_mark_new(self->key, status);
  bsc_mark_remark(mark, "%s", reason);
  return mark;
}

/* With no list of students, a hand-in goes by the name of its folder or its file. */
static char *name_of(const BscHandIn *hand_in) {
  const size_t length = strcspn(hand_in->name, G_DIR_SEPARATOR_S);
  const char *dot = hand_in->name[length] ? NULL : strrchr(hand_in->name, '.');
  return g_strndup(hand_in->name, dot ? (size_t)(dot - hand_in->name) : length);
}

/* `student` is BSC_NONE where the class has one record. */
static gboolean mark_student(Marker *self, size_t student, GError **error) {
  const BscHomeworkKey *key = self->key;
  const BscMarking *options = self->options;
  const size_t record = student == BSC_NONE ? 0 : student;
  g_autoptr(BscMark) solution = NULL;
  size_t count = 0;
  for (guint i = 0; i < self->hand_ins->len; i++) {
    const BscHandIn *hand_in = self->hand_ins->pdata[i];
    if (hand_in->student != student)
      continue;
    if (!solution)
      solution = bsc_mark_apart(key, record, NULL, options->limits, options->cancellable, error);
    BscMark *mark = !solution        ? NULL
                    : hand_in->fault ? refuse(self, BSC_MARK_REFUSED, hand_in->fault)
                                     : bsc_mark_apart(key, record, hand_in->path, options->limits,
                                                      options->cancellable, error);
    if (!mark)
      return FALSE;
    if (hand_in->named != BSC_NONE && hand_in->named != student)
      bsc_mark_remark(mark, _("names the record of %s"), key->students[hand_in->named]);
    if (count++ > 0 && student != BSC_NONE)
      bsc_mark_remark(mark, _("a further file of this student"));
    g_autofree char *name =
        student == BSC_NONE ? name_of(hand_in) : g_strdup(key->students[student]);
    add_row(self, name, hand_in->name, mark, solution);
    if (options->progress)
      options->progress((double)++self->done / self->hand_ins->len, options->progress_data);
  }
  if (count == 0 && student != BSC_NONE)
    add_row(self, key->students[student], "", bsc_mark_new(key, BSC_MARK_MISSING), NULL);
  return TRUE;
}

static gboolean mark_class(Marker *self, GError **error) {
  if (!self->key->students[0])
    return mark_student(self, BSC_NONE, error);
  for (size_t i = 0; self->key->students[i]; i++)
    if (!mark_student(self, i, error))
      return FALSE;
  for (guint i = 0; i < self->hand_ins->len; i++) {
    const BscHandIn *hand_in = self->hand_ins->pdata[i];
    if (hand_in->student == BSC_NONE)
      add_row(self, "", hand_in->name,
              refuse(self, BSC_MARK_UNCLAIMED,
                     hand_in->fault ? hand_in->fault
                                    : _("put a student’s name into the file’s, and mark again")),
              NULL);
  }
  return TRUE;
}

static GPtrArray *list_sources(const BscHomeworkKey *key, const GPtrArray *hand_ins) {
  GPtrArray *sources = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(sources, g_strdup(key->file));
  g_ptr_array_add(sources, g_build_filename(key->folder, BSC_KEY_SOLUTION, NULL));
  g_ptr_array_add(sources, g_build_filename(key->folder, "answers.csv", NULL));
  for (size_t i = 0; i < 2 * bsc_homework_key_n_records(key); i++) {
    g_autofree char *name =
        bsc_homework_key_record(key, i % 2 ? BSC_KEY_TRUTH : BSC_KEY_RECORDS, i / 2);
    g_ptr_array_add(sources, g_build_filename(key->folder, name, NULL));
  }
  for (guint i = 0; i < hand_ins->len; i++)
    g_ptr_array_add(sources, g_strdup(((const BscHandIn *)hand_ins->pdata[i])->path));
  return sources;
}

BscClassTable *bsc_class_table_new(const BscHomeworkKey *key, const char *folder,
                                   const BscMarking *marking, GError **error) {
  g_autoptr(GPtrArray) hand_ins = bsc_hand_ins_find(key, folder, error);
  if (!hand_ins)
    return NULL;
  g_autoptr(BscClassTable) table = g_new(BscClassTable, 1);
  *table = (BscClassTable){g_strdup(key->title), g_new0(char *, key->parameters->len + 1),
                           g_ptr_array_new_with_free_func(free_row), list_sources(key, hand_ins)};
  for (guint i = 0; i < key->parameters->len; i++)
    table->parameters[i] = g_strdup(
        bsc_scenario_model(key->solution)->signals[g_array_index(key->parameters, size_t, i)].name);
  return mark_class(&(Marker){key, marking, hand_ins, table}, error) ? g_steal_pointer(&table)
                                                                     : NULL;
}

void bsc_class_table_free(BscClassTable *table) {
  g_free(table->title);
  g_strfreev(table->parameters);
  g_ptr_array_unref(table->rows);
  g_ptr_array_unref(table->sources);
  g_free(table);
}

gboolean bsc_class_table_has(const BscClassTable *table, BscMeasure score) {
  for (guint i = 0; i < table->rows->len; i++)
    if (!isnan(((const BscClassRow *)table->rows->pdata[i])->mark->scores[score]))
      return TRUE;
  return FALSE;
}

size_t bsc_class_table_count(const BscClassTable *table, BscMarkStatus status) {
  size_t count = 0;
  for (guint i = 0; i < table->rows->len; i++)
    count += ((const BscClassRow *)table->rows->pdata[i])->mark->status == status;
  return count;
}

typedef struct {
  GString *text;
  char separator;
  gboolean is_header;
} Line;

static void put_text(const Line *line, const char *name, const char *value) {
  bsc_table_append_text(line->text, line->is_header ? name : value ? value : "");
  g_string_append_c(line->text, line->separator);
}

static void put_number(const Line *line, const char *name, double value) {
  char text[BSC_NUMBER_SIZE] = "";
  if (line->is_header) {
    put_text(line, name, NULL);
    return;
  }
  if (!isnan(value))
    bsc_number_format(bsc_round_to_digits(value, 6), text);
  g_string_append(line->text, line->separator == ';' ? g_strdelimit(text, ".", ',') : text);
  g_string_append_c(line->text, line->separator);
}

static void put_row(const Line *line, const BscClassTable *table, const BscClassRow *row) {
  const BscMark *mark = row->mark;
  put_text(line, "student", row->student);
  put_text(line, "file", row->file);
  put_text(line, "status", bsc_mark_statuses[mark->status].id);
  put_text(line, "filter", mark->filter);
  for (size_t i = 0; i < BSC_MARK_SCORES; i++)
    put_number(line, bsc_measures[i].id, mark->scores[i]);
  for (size_t i = 0; i < BSC_MARK_SCORES; i++)
    put_number(line, BSC_KEY("key_%s", bsc_measures[i].id), row->key_scores[i]);
  for (size_t i = 0; i < mark->n_parameters; i++) {
    put_number(line, table->parameters[i], mark->parameters[i].estimate);
    put_number(line, BSC_KEY("%s_sd", table->parameters[i]), mark->parameters[i].sd);
    put_number(line, BSC_KEY("true_%s", table->parameters[i]), mark->parameters[i].truth);
  }
  put_text(line, "remark", mark->remark->str);
  line->text->str[line->text->len - 1] = '\n';
}

gboolean bsc_class_table_write(const BscClassTable *table, BscTableFormat format, const char *path,
                               GError **error) {
  /* Without the mark, Excel garbles any name that is not ASCII. */
  g_autoptr(GString) text = g_string_new("\xef\xbb\xbf");
  const char separator = format == BSC_TABLE_CSV_SEMICOLON ? ';' : ',';
  g_autofree char *shown = g_filename_display_name(path);
  for (guint i = 0; i < table->sources->len; i++)
    if (bsc_outputs_collide(path, table->sources->pdata[i]))
      return bsc_fail(error, _("%s is part of the key or a hand-in; choose another name"), shown);
  put_row(&(Line){text, separator, TRUE}, table, table->rows->pdata[0]);
  for (guint i = 0; i < table->rows->len; i++)
    put_row(&(Line){text, separator, FALSE}, table, table->rows->pdata[i]);
  return bsc_file_write(path, text->str, text->len, error);
}
