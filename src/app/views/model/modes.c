/* The Model view's modes: one of them moving, their shapes, and a table beside the record's. */
#include "figures/modes.h"

#include "app/toolkit/widgets.h"
#include "app/views/model/animation.h"
#include "app/views/model/mode.h"
#include "base/error.h"
#include "base/number.h"

#include <math.h>

enum { MOST_ROWS = 30, TABLE_HEIGHT = 150 };
enum {
  NUMBER,
  MODEL,
  ESTIMATED = MODEL + 2,
  RECORD = ESTIMATED + 2,
  ERROR = RECORD + 2,
  AGREEMENT
};

typedef struct {
  GtkGrid *grid;
  const BscModalSurvey *survey;
  int row;
} Table;

static GtkWidget *put(const Table *table, int column, int width, const char *text,
                      const char *style) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 1.F, "ellipsize",
                                  width > 1 ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE, NULL);
  gtk_widget_add_css_class(label, style);
  if (column % 2 == 1 && column <= ERROR)
    gtk_widget_set_margin_start(label, 16);
  gtk_grid_attach(table->grid, label, column, table->row, width, 1);
  return label;
}

static void put_mode(const Table *table, int column, BscMode mode) {
  put(table, column, 1, BSC_KEY("%.*f Hz", BSC_DIGITS(mode.frequency, 4)), "numeric");
  put(table, column + 1, 1, BSC_KEY("ζ %.2f %%", 100 * mode.damping), "numeric");
}

static void put_heading(const Table *table, int column, int width, const char *text,
                        const char *tooltip) {
  gtk_widget_set_tooltip_text(put(table, column, width, text, "heading"), tooltip);
}

static void put_headings(const Table *table) {
  const BscModalSurvey *survey = table->survey;
  put_heading(table, NUMBER, 1, _("Mode"), NULL);
  put_heading(table, MODEL, 2, _("Model"), _("At rest, with the parameters as they start"));
  if (survey->result)
    put_heading(table, ESTIMATED, 2, survey->nonlinear ? _("Along the run") : _("Estimated"),
                survey->nonlinear
                    ? _("With the filter’s final parameters, linearised on average over its states")
                    : _("With the filter’s final parameters"));
  if (!survey->record || survey->record->n_modes == 0)
    return;
  put_heading(table, RECORD, 2, _("Record"),
              _("Identified from the known inputs and measured signals"));
  put_heading(table, ERROR, 1, _("Off by"), _("The model’s frequency against the record’s"));
  if (survey->record->ports.n_outputs > 1)
    put_heading(table, AGREEMENT, 1, "MAC",
                _("The modal assurance criterion: 1 if the shapes agree at the sensors"));
}

static void put_row(const Table *table, size_t index) {
  const BscModalSurvey *survey = table->survey;
  const BscMatchedMode *mode = &bsc_modal_survey_best(survey)->modes[index];
  put(table, NUMBER, 1, BSC_KEY("%zu", bsc_match_number(bsc_modal_survey_best(survey), mode)),
      "numeric");
  if (index < survey->start.count)
    put_mode(table, MODEL, survey->start.modes[index].mode);
  if (survey->result)
    put_mode(table, ESTIMATED, mode->mode);
  if (!mode->partner)
    return;
  const double error = bsc_match_error(mode);
  put_mode(table, RECORD, mode->partner->mode);
  put(table, ERROR, 1, BSC_KEY("%s%.1f %%", error < 0 ? "−" : "+", 100 * fabs(error)), "numeric");
  if (!isnan(mode->agreement))
    put(table, AGREEMENT, 1, BSC_KEY("%.2f", mode->agreement), "numeric");
}

/* The record's modes before `end` that the model lacks get rows of their own. */
static void put_strangers(Table *table, const BscRecordMode **next, const BscRecordMode *end) {
  for (; *next && *next < end; ++*next) {
    table->row++;
    put_mode(table, RECORD, (*next)->mode);
  }
}

static GtkWidget *new_table(const BscModalSurvey *survey) {
  Table table = {g_object_new(GTK_TYPE_GRID, "column-spacing", 12, "row-spacing", 2, "halign",
                              GTK_ALIGN_CENTER, NULL),
                 survey};
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  const BscRecordMode *next = survey->record ? survey->record->modes : NULL;
  put_headings(&table);
  for (size_t i = 0; i < MIN(match->count, MOST_ROWS); i++) {
    if (match->modes[i].partner) {
      put_strangers(&table, &next, match->modes[i].partner);
      next++;
    }
    table.row++;
    put_row(&table, i);
  }
  if (survey->record)
    put_strangers(&table, &next, survey->record->modes + survey->record->n_modes);
  return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", table.grid, "propagate-natural-height",
                      TRUE, "max-content-height", TABLE_HEIGHT, "visible", table.row > 0, NULL);
}

static GtkWidget *new_verdict(const BscModalSurvey *survey) {
  const BscMatchVerdict verdict = bsc_modal_survey_judge(survey);
  g_autofree char *message = verdict.message;
  GtkWidget *line = g_object_new(GTK_TYPE_BOX, "spacing", 9, "halign", GTK_ALIGN_CENTER, NULL);
  const gboolean checked = !verdict.ok || !isnan(verdict.worst);
  if (checked)
    gtk_box_append(GTK_BOX(line), bsc_new_verdict_mark(verdict.ok));
  bsc_append_paragraph(line, message, checked ? NULL : "dim-label");
  return line;
}

static BscFigure *build(const BscModeContext *context, GError **error) {
  GtkWidget *below = context->widgets.below;
  bsc_mode_animation_show(BSC_MODE_ANIMATION(context->widgets.above), context->survey);
  bsc_empty_box(below);
  gtk_box_append(GTK_BOX(below), new_table(context->survey));
  gtk_box_append(GTK_BOX(below), new_verdict(context->survey));
  return bsc_figure_mode_shapes(context->survey, error);
}

static void on_clicked(BscModeAnimation *animation, const char *chart) {
  if (g_str_has_prefix(chart, "shape/"))
    bsc_mode_animation_choose(animation, g_ascii_strtoull(chart + strlen("shape/"), NULL, 10));
}

static BscModeWidgets setup(BscView *view) {
  GtkWidget *animation = g_object_new(BSC_TYPE_MODE_ANIMATION, NULL);
  g_signal_connect_object(bsc_view_get_plot(view), "clicked", G_CALLBACK(on_clicked), animation,
                          G_CONNECT_SWAPPED);
  return (BscModeWidgets){.above = animation, .below = bsc_new_column("mode-table")};
}

const BscModelMode bsc_mode_modes = {
    "modes",
    N_("Modes"),
    N_("The model’s frequencies, damping and shapes, beside the record’s"),
    .needs_survey = TRUE,
    .setup = setup,
    .build = build};
