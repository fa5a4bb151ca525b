#include "app/equation-editor.h"

#include "app/edits/equations.h"
#include "app/resources.h"
#include "app/swatch.h"
#include "app/toolkit/widgets.h"
#include "base/error.h"

enum { CHECK_DELAY = 200 };

struct _BscEquationEditor {
  AdwWindow parent;
  BscDocument *document;
  GtkTextView *view;
  GtkTextBuffer *buffer;
  GtkTextTag *fault_tag, *name_tag, *unit_tag;
  GtkLabel *status;
  GtkWidget *apply;
  guint check;
  gboolean warned; /* that closing would lose the text as it stands */
};

G_DEFINE_FINAL_TYPE(BscEquationEditor, bsc_equation_editor, ADW_TYPE_WINDOW)

static GtkTextIter iter_at(const BscEquationEditor *self, const char *text, size_t offset) {
  GtkTextIter iter;
  gtk_text_buffer_get_iter_at_offset(self->buffer, &iter,
                                     (int)g_utf8_pointer_to_offset(text, text + offset));
  return iter;
}

static void mark(const BscEquationEditor *self, const char *text, BscTextSpan span,
                 GtkTextTag *tag) {
  const GtkTextIter from = iter_at(self, text, span.from), to = iter_at(self, text, span.to);
  gtk_text_buffer_apply_tag(self->buffer, tag, &from, &to);
}

static void mark_matches(const BscEquationEditor *self, const char *text, const char *pattern,
                         GtkTextTag *tag) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, G_REGEX_MATCH_DEFAULT, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  g_regex_match(regex, text, G_REGEX_MATCH_DEFAULT, &match);
  for (int from, to; g_match_info_matches(match) && g_match_info_fetch_pos(match, 0, &from, &to);
       g_match_info_next(match, NULL))
    mark(self, text, (BscTextSpan){(size_t)from, (size_t)to}, tag);
}

static char *count_signals(const BscModelOptions *model) {
  return g_strdup_printf(_("States: %zu · Outputs: %zu · Parameters: %zu · Inputs: %zu"),
                         model->states.count, model->outputs.count, model->parameters.count,
                         model->inputs.count);
}

static void say(const BscEquationEditor *self, char *text, gboolean is_fault) {
  gtk_label_set_text(self->status, text);
  bsc_set_style(GTK_WIDGET(self->status), "error", is_fault);
  g_free(text);
}

/* The scenario that the text gives. With `visit`, the cursor goes to a fault. */
static BscScenario *check(BscEquationEditor *self, gboolean visit) {
  GtkTextIter start, end;
  g_clear_handle_id(&self->check, g_source_remove);
  gtk_text_buffer_get_bounds(self->buffer, &start, &end);
  g_autofree char *text = gtk_text_buffer_get_text(self->buffer, &start, &end, TRUE);
  gtk_text_buffer_remove_all_tags(self->buffer, &start, &end);
  mark_matches(self, text, "^ *(\\w+ *['′’]? *(?==)|(input|noise) +\\w+)", self->name_tag);
  mark_matches(self, text, "\\[.*\\]", self->unit_tag);
  g_autoptr(GError) error = NULL;
  BscTextSpan fault = {0};
  BscScenario *scenario =
      bsc_edit_equation_text(bsc_document_get_scenario(self->document), text, &fault, &error);
  gtk_widget_set_sensitive(self->apply, scenario != NULL);
  if (scenario) {
    say(self, count_signals(&bsc_scenario_options(scenario)->model), FALSE);
  } else if (fault.to == 0) {
    say(self, bsc_as_sentence(error->message), TRUE);
  } else {
    GtkTextIter place = iter_at(self, text, fault.from);
    say(self, g_strdup_printf(_("Line %d: %s"), gtk_text_iter_get_line(&place) + 1, error->message),
        TRUE);
    if (visit) {
      gtk_text_buffer_place_cursor(self->buffer, &place);
      gtk_text_view_scroll_mark_onscreen(self->view, gtk_text_buffer_get_insert(self->buffer));
    }
    mark(self, text, fault, self->fault_tag);
  }
  return scenario;
}

static void check_now(gpointer editor) {
  BscEquationEditor *self = editor;
  self->check = 0;
  BscScenario *scenario = check(self, FALSE);
  g_clear_pointer(&scenario, bsc_scenario_unref);
}

static void on_changed(BscEquationEditor *self) {
  self->warned = FALSE;
  g_clear_handle_id(&self->check, g_source_remove);
  self->check = g_timeout_add_once(CHECK_DELAY, check_now, self);
}

static void apply(GtkWidget *widget, G_GNUC_UNUSED const char *action,
                  G_GNUC_UNUSED GVariant *parameter) {
  BscEquationEditor *self = BSC_EQUATION_EDITOR(widget);
  g_autoptr(BscScenario) scenario = check(self, TRUE);
  if (!scenario)
    return;
  if (gtk_text_buffer_get_modified(self->buffer))
    bsc_document_replace(self->document, scenario, NULL);
  gtk_window_destroy(GTK_WINDOW(self));
}

static void on_apply(GtkWidget *self) {
  apply(self, NULL, NULL);
}

/* One stray key must not cost a page of equations. */
static void escape(GtkWidget *widget, G_GNUC_UNUSED const char *action,
                   G_GNUC_UNUSED GVariant *parameter) {
  BscEquationEditor *self = BSC_EQUATION_EDITOR(widget);
  if (self->warned || !gtk_text_buffer_get_modified(self->buffer)) {
    gtk_window_destroy(GTK_WINDOW(self));
    return;
  }
  self->warned = TRUE;
  g_clear_handle_id(&self->check, g_source_remove);
  say(self, g_strdup(_("Press Escape again to discard the changes.")), TRUE);
}

static void unrealize(GtkWidget *widget) {
  g_clear_handle_id(&BSC_EQUATION_EDITOR(widget)->check, g_source_remove);
  GTK_WIDGET_CLASS(bsc_equation_editor_parent_class)->unrealize(widget);
}

static void finalize(GObject *object) {
  g_clear_object(&BSC_EQUATION_EDITOR(object)->document);
  G_OBJECT_CLASS(bsc_equation_editor_parent_class)->finalize(object);
}

static void bsc_equation_editor_class_init(BscEquationEditorClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = finalize;
  widget->unrealize = unrealize;
  bsc_resources_set_template(widget, "equation-editor");
  gtk_widget_class_bind_template_child(widget, BscEquationEditor, view);
  gtk_widget_class_bind_template_child(widget, BscEquationEditor, status);
  gtk_widget_class_bind_template_child(widget, BscEquationEditor, apply);
  gtk_widget_class_bind_template_callback(widget, on_apply);
  gtk_widget_class_install_action(widget, "editor.apply", NULL, apply);
  gtk_widget_class_install_action(widget, "editor.escape", NULL, escape);
  gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "editor.escape", NULL);
}

static GdkRGBA color_of(BscColor color, double opacity) {
  const BscTheme theme = bsc_screen_theme();
  const BscRgba rgba = bsc_theme_color(&theme, color, opacity);
  return (GdkRGBA){rgba.red, rgba.green, rgba.blue, rgba.alpha};
}

static void bsc_equation_editor_init(BscEquationEditor *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  const GdkRGBA red = color_of(BSC_COLOR_WARNING, 1), pale = color_of(BSC_COLOR_WARNING, .2),
                grey = color_of(BSC_COLOR_MEASUREMENT, 1);
  self->buffer = gtk_text_view_get_buffer(self->view);
  self->name_tag =
      gtk_text_buffer_create_tag(self->buffer, NULL, "weight", PANGO_WEIGHT_BOLD, NULL);
  self->unit_tag = gtk_text_buffer_create_tag(self->buffer, NULL, "foreground-rgba", &grey, NULL);
  self->fault_tag =
      gtk_text_buffer_create_tag(self->buffer, "fault", "underline", PANGO_UNDERLINE_ERROR,
                                 "underline-rgba", &red, "background-rgba", &pale, NULL);
  /* Before the text view, which would take it for a new line. */
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_shortcut_trigger_parse_string("<Control>Return|<Control>KP_Enter"),
                       gtk_named_action_new("editor.apply")));
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

void bsc_equation_editor_open(GtkWindow *parent, BscDocument *document) {
  BscEquationEditor *self = g_object_new(BSC_TYPE_EQUATION_EDITOR, "transient-for", parent, NULL);
  g_autofree char *text =
      bsc_equation_text_print(&bsc_scenario_options(bsc_document_get_scenario(document))->model);
  GtkTextIter start;
  self->document = g_object_ref(document);
  gtk_text_buffer_begin_irreversible_action(self->buffer);
  gtk_text_buffer_set_text(self->buffer, text, -1);
  gtk_text_buffer_end_irreversible_action(self->buffer);
  gtk_text_buffer_set_modified(self->buffer, FALSE);
  gtk_text_buffer_get_start_iter(self->buffer, &start);
  gtk_text_buffer_place_cursor(self->buffer, &start);
  g_signal_connect_object(self->buffer, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
  check_now(self);
  gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(self->view));
  gtk_window_present(GTK_WINDOW(self));
}
