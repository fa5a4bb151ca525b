/* Every key of the schema can be set from the panels, and every control has a name. */
#include "app/commands.h"
#include "app/desk.h"
#include "app/edits/parts.h"
#include "app/edits/structure.h"
#include "settings/json.h"

typedef struct {
  BscDocument *document;
  BscForm *form;
  GHashTable *reached, *tried;
} Search;

/* A place in the schema: "filters.*.particles[mpf]". */
static void append_step(GString *place, const BscSetting *setting) {
  g_string_append_printf(place, ".%s", setting->key ? setting->key : "*");
  if (setting->only)
    g_string_append_printf(place, "[%s]", setting->only);
}

static char *place_of(BscForm *form, const char *path) {
  g_auto(GStrv) keys = g_strsplit(path, ".", -1);
  GString *place = g_string_new(NULL);
  BscValue value = bsc_form_value(form, "");
  for (char **key = keys; *key && (value = bsc_value_member(value, *key)).setting; key++)
    append_step(place, value.setting);
  return g_string_free(place, FALSE);
}

static void open_all(BscForm *form) {
  for (guint before = 0;;) {
    bsc_form_find_row(form, "");
    g_autoptr(GPtrArray) rows = desk_find_all(GTK_WIDGET(form), BSC_TYPE_FORM_ROW);
    if (rows->len == before)
      return;
    before = rows->len;
    for (guint i = 0; i < rows->len; i++)
      bsc_form_set_open(form, bsc_form_row_get_key(rows->pdata[i]), TRUE);
  }
}

static GPtrArray *all_controls(BscForm *form) {
  open_all(form);
  return desk_find_all(GTK_WIDGET(form), BSC_TYPE_FORM_CONTROL);
}

/* Returns whether any control is of a new place. */
static gboolean note_controls(const Search *search) {
  g_autoptr(GPtrArray) controls = all_controls(search->form);
  gboolean any = FALSE;
  for (guint i = 0; i < controls->len; i++) {
    const BscControl *control = bsc_control_get(controls->pdata[i]);
    if (control->edit != bsc_edit_remove)
      any |= g_hash_table_add(search->reached, place_of(search->form, control->target));
    /* One field holds all of these entries. */
    if (control->edit == bsc_edit_weights || control->edit == bsc_edit_part_members) {
      g_autofree char *place = place_of(search->form, control->target);
      g_hash_table_add(search->reached, g_strconcat(place, ".*", NULL));
    }
  }
  return any;
}

static char *attempt_of(const Search *search, const BscControl *control) {
  g_autofree char *place = place_of(search->form, control->target);
  return g_strdup_printf("%s %d", place, control->kind);
}

/* What could be handed to a control to make the panels show more, and has not been tried. */
static JsonNode *untried_value(const Search *search, BscFormControl *widget) {
  const BscControl *control = bsc_control_get(widget);
  const BscSetting *setting = bsc_form_value(search->form, control->target).setting;
  if (control->kind == BSC_CONTROL_NUMBER || control->kind == BSC_CONTROL_TEXT ||
      control->kind == BSC_CONTROL_SLIDER || control->kind == BSC_CONTROL_ICON)
    return NULL;
  g_autofree char *place = place_of(search->form, control->target);
  g_autoptr(GArray) options = bsc_control_list_options(widget);
  const gboolean all_differ = !setting || setting->choices;
  for (guint i = 0; i < (all_differ ? options->len : MIN(options->len, 1)); i++) {
    const char *id = g_array_index(options, BscOption, i).id;
    if (g_hash_table_add(search->tried, g_strconcat(place, " ", all_differ ? id : "", NULL)))
      return bsc_json_text(id);
  }
  if (control->options || !g_hash_table_add(search->tried, attempt_of(search, control)))
    return NULL;
  return control->kind == BSC_CONTROL_FILE ? bsc_json_text("record.csv")
                                           : bsc_json_boolean(!control->active);
}

/* The lists of names have no rows: a signal's own control puts it in them. */
static void note_lists(const Search *search, const BscScenario *before) {
  for (const BscSetting *member = bsc_scenario_setting.members; member->key; member++)
    if (member->kind == BSC_SETTING_LIST && member->members->kind == BSC_SETTING_TEXT &&
        bsc_value_length(bsc_form_value(search->form, member->key), "") !=
            bsc_value_length(bsc_scenario_root(before), member->key))
      g_hash_table_add(search->reached, g_strdup_printf(".%s.*", member->key));
}

static void explore(const Search *search) {
  g_autoptr(BscScenario) start = bsc_scenario_ref(bsc_document_get_scenario(search->document));
  /* What this scenario refuses, as one sensor does a pair of them, another may take. */
  g_autoptr(GPtrArray) refused = g_ptr_array_new_with_free_func(g_free);
  for (JsonNode *value = NULL;; value = NULL) {
    g_autoptr(GPtrArray) controls = all_controls(search->form);
    guint i = 0;
    while (i < controls->len && !(value = untried_value(search, controls->pdata[i])))
      i++;
    if (!value)
      break;
    const gboolean by_name =
        !bsc_form_value(search->form, bsc_control_get(controls->pdata[i])->target).setting;
    g_autofree char *attempt = attempt_of(search, bsc_control_get(controls->pdata[i]));
    if (!bsc_control_submit(controls->pdata[i], value, NULL))
      g_ptr_array_add(refused, g_steal_pointer(&attempt));
    if (by_name)
      note_lists(search, start);
    if (note_controls(search) && !bsc_form_draft_fault(search->form))
      explore(search);
    bsc_document_load(search->document, start, NULL);
  }
  for (guint i = 0; i < refused->len; i++)
    g_hash_table_remove(search->tried, refused->pdata[i]);
}

static size_t count_missing(const Search *search, const BscSetting *setting, const char *parent) {
  g_autoptr(GString) place = g_string_new(parent);
  size_t missing = 0;
  append_step(place, setting);
  if (setting->kind == BSC_SETTING_LIST || setting->kind == BSC_SETTING_MAP)
    return count_missing(search, setting->members, place->str);
  if (setting->kind == BSC_SETTING_OBJECT) {
    for (const BscSetting *member = setting->members; member->key; member++)
      missing += count_missing(search, member, place->str);
  } else if (!g_hash_table_contains(search->reached, place->str)) {
    g_test_message("no control for %s", place->str);
    missing++;
  }
  return missing;
}

/* Every list of a structure has an entry, and between them every form of a place is in use. */
static void note_structures(const Search *search) {
  static const char *const bodies[] = {
      "'frame': {'nodes': [[0, 0], [1, 0]], 'supports': [{'node': 1, 'fixed': ['x', 'y', 'r']}],"
      " 'members': [{'nodes': [1, 2], 'E': 1, 'A': 1, 'I': 1, 'density': 1}],"
      " 'masses': [{'node': 2, 'm': 1}]}, 'parts': [{'name': 'p', 'members': [1]}]",
      "'M': [[1]], 'K': [[1]], 'C': [[1]], 'parts': [{'name': 'p', 'K': [[1]]}], 'damping_ratio': "
      "[0.1]",
      "'M': {'file': 'm'}, 'K': {'file': 'k'}, 'C': {'file': 'c'}, 'modes': 1,"
      " 'parts': [{'name': 'p', 'K': {'file': 'p'}}]",
      "'shapes': [{'frequency': 1, 'shape': [1]}]"};
  static const struct {
    size_t body;
    const char *place, *other, *outputs;
  } cases[] = {{0, "'y2'", "'x2'", ", {'name': 's', 'type': 'strain', 'member': 1, 'fibre': 1}"},
               {0, "{'member': 1, 'position': 0.5, 'direction': 'y'}",
                "{'member': 1, 'position': 0.2, 'direction': 'y'}", ""},
               {2, "1", "2", ""},
               {1, "{'1': 1}", "{'1': 2}", ""},
               {3, "1", "{'1': 2}", ""}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    const char *place = cases[i].place;
    g_autofree char *text = g_strdup_printf(
        "{'model': {'type': 'structure', %s, 'inputs': [{'name': 'f', 'at': %s}%s],"
        " 'outputs': [{'name': 'u', 'at': %s}%s], 'links': [{'at': %s, 'to': %s}]},"
        " 'data': {'simulate': {}}}",
        bodies[cases[i].body], place, i == 0 ? ", {'name': 'g', 'type': 'ground'}" : "", place,
        cases[i].outputs, place, cases[i].other);
    g_autoptr(GError) error = NULL;
    g_autoptr(BscScenario) scenario =
        bsc_scenario_parse(g_strdelimit(text, "'", '"'), NULL, &error);
    g_assert_no_error(error);
    bsc_document_load(search->document, scenario, NULL);
    note_controls(search);
  }
}

static void test_every_key(void) {
  g_autoptr(BscScenario) small =
      bsc_scenario_parse("{\"model\":{\"dofs\":[{\"m\":1,\"k\":9}]},\"data\":{\"simulate\":{}},"
                         "\"measured\":[\"a1\",\"v1\"],"
                         "\"R\":{\"a\":1,\"v\":1},\"filters\":[{\"type\":\"ukf\"}]}",
                         NULL, NULL);
  g_autoptr(BscDocument) document = bsc_document_new(small);
  g_autoptr(GtkWidget) sidebar = g_object_ref_sink(bsc_sidebar_new(document));
  g_autoptr(GHashTable) reached = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) tried = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  const Search search = {document, bsc_sidebar_get_form(BSC_SIDEBAR(sidebar)), reached, tried};
  note_controls(&search);
  explore(&search);
  note_structures(&search);
  size_t missing = 0;
  for (const BscSetting *member = bsc_scenario_setting.members; member->key; member++)
    /* The export dialog sets "figures", which test-export-dialog.c tries. */
    if (!bsc_words_contain("version figures", member->key))
      missing += count_missing(&search, member, "");
  g_assert_cmpuint(missing, ==, 0);
}

static gboolean is_control(GtkWidget *widget) {
  return GTK_IS_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) || GTK_IS_ENTRY(widget) ||
         GTK_IS_SWITCH(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_RANGE(widget) ||
         GTK_IS_DROP_DOWN(widget) || GTK_IS_SPIN_BUTTON(widget) || ADW_IS_SPLIT_BUTTON(widget);
}

static gboolean is_worded_button(GtkWidget *widget) {
  if (ADW_IS_SPLIT_BUTTON(widget) && adw_split_button_get_label(ADW_SPLIT_BUTTON(widget)))
    return TRUE;
  g_autoptr(GPtrArray) labels = desk_find_all(widget, GTK_TYPE_LABEL);
  return GTK_IS_BUTTON(widget) && labels->len > 0;
}

static size_t count_unnamed(GtkWidget *widget) {
  /* These are the toolkit's own, and it names them. */
  if (GTK_IS_SCROLLBAR(widget) || GTK_IS_WINDOW_CONTROLS(widget) || GTK_IS_COLUMN_VIEW(widget))
    return 0;
  /* A control may get its name when it is shown. The pages of a stack all count as visible. */
  if (!gtk_widget_get_visible(widget))
    return 0;
  if (is_control(widget)) {
    GtkAccessible *accessible = GTK_ACCESSIBLE(widget);
    const gboolean named =
        gtk_test_accessible_has_property(accessible, GTK_ACCESSIBLE_PROPERTY_LABEL) ||
        gtk_test_accessible_has_relation(accessible, GTK_ACCESSIBLE_RELATION_LABELLED_BY) ||
        is_worded_button(widget);
    if (!named)
      g_test_message("a %s has no name", G_OBJECT_TYPE_NAME(widget));
    return !named;
  }
  size_t count = 0;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    count += count_unnamed(child);
  return count;
}

static void test_names(void) {
  desk_open("input");
  open_all(desk_form());
  g_assert_cmpuint(count_unnamed(GTK_WIDGET(window)), ==, 0);
  g_autoptr(GtkWidget) bare = g_object_ref_sink(gtk_switch_new());
  g_assert_cmpuint(count_unnamed(bare), ==, 1);
}

static void test_commands(void) {
  desk_open("state");
  g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (const BscCommand *command = bsc_commands; command->action; command++) {
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    g_assert_true(g_action_parse_detailed_name(command->action, &name, &target, NULL));
    if (g_str_has_prefix(name, "win.") &&
        !g_action_group_has_action(G_ACTION_GROUP(window), name + 4))
      g_error("there is no action %s", name);
    g_auto(GStrv) accelerators = g_strsplit(command->accelerators, " ", -1);
    for (char **text = accelerators; *text; text++) {
      guint key = 0;
      GdkModifierType modifiers = 0;
      g_assert_true(gtk_accelerator_parse(*text, &key, &modifiers));
      if (!g_hash_table_add(keys, gtk_accelerator_name(key, modifiers)))
        g_error("%s is the shortcut of two commands", *text);
    }
  }
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/reach/every-key", test_every_key);
  g_test_add_func("/reach/names", test_names);
  g_test_add_func("/reach/commands", test_commands);
  return desk_run();
}
