/* A column of rows that edit a document.
 *
 * After every change a function describes the rows that should be there. The form keeps the widgets
 * of those that already are, so focus, typed text and scrolling survive, and it builds nothing for
 * a group that is closed.
 *
 * An edit that can only become valid with further ones, such as adding an equation, goes into a
 * draft. The rows then show the draft, and the document takes it as soon as it is valid. */
#pragma once

#include "app/document.h"
#include "app/edits/edits.h"

#include <gtk/gtk.h>

#define BSC_TYPE_FORM (bsc_form_get_type())
G_DECLARE_FINAL_TYPE(BscForm, bsc_form, BSC, FORM, GtkBox)

typedef enum {
  BSC_CONTROL_NONE,
  BSC_CONTROL_NUMBER,
  BSC_CONTROL_TEXT,
  BSC_CONTROL_SWITCH,
  BSC_CONTROL_CHECK,
  BSC_CONTROL_CHOICE,
  BSC_CONTROL_ADD,    /* a flat button, with a list to choose from if it has options */
  BSC_CONTROL_ICON,   /* hands the edit the opposite of `active` */
  BSC_CONTROL_SLIDER, /* over decades */
  BSC_CONTROL_FILE,
  BSC_CONTROL_BUTTON,
  BSC_CONTROL_HEADING, /* of a table's column; it edits nothing */
} BscControlKind;

typedef struct {
  char *id, *markup;
} BscOption;

/* Adds a control's choices with bsc_options_add. Called only when they are about to be shown. */
typedef void BscOptions(BscForm *form, const char *target, GArray *options);
void bsc_options_add(GArray *options, const char *id, const char *markup);

typedef struct {
  BscControlKind kind;
  const char *target;
  BscEdit *edit;     /* bsc_edit_set by default */
  const char *label; /* for screen readers; the row's title by default */
  const char *text;  /* a field's text, a button's markup, or an icon's name */
  const char *id;    /* of the present choice */
  const char *placeholder, *unit;
  const char *opens;  /* the key of a group to open after the edit */
  const char *action; /* static; what a button activates in place of its edit or chooser */
  BscOptions *options;
  double number; /* of a slider */
  int chars;     /* the least width of a field or a heading */
  gboolean active, disabled;
  gboolean drafts; /* a fault elsewhere starts a draft, rather than refusing the edit */
} BscControl;

enum { BSC_ROW_CONTROLS = 6 };

typedef enum {
  BSC_ROW_PLAIN,
  BSC_ROW_STACKED, /* its controls go below its title */
  BSC_ROW_CAPTION, /* small text at the far end, above a column of controls */
  BSC_ROW_WARNING,
  BSC_ROW_HEADING, /* between cards */
  BSC_ROW_GROUP,   /* set by bsc_form_open */
  BSC_ROW_PANEL,   /* set by bsc_form_panel */
  BSC_ROW_TABLE,   /* a short title, and fields that share the width */
} BscRowStyle;

typedef struct {
  const char *key; /* unique in its card; the first control's target by default */
  BscRowStyle style;
  const char *title, *detail; /* markup; a detail stands at the far end */
  const char *help;           /* markup, below the title */
  const char *tooltip;
  gboolean starts_open;
  BscControl controls[BSC_ROW_CONTROLS];
} BscRow;

typedef void BscDescribe(BscForm *form, gpointer data);

GtkWidget *bsc_form_new(BscDocument *document, BscDescribe *describe, gpointer data);
void bsc_form_queue_refresh(BscForm *self);

/* Applies what has been typed but not entered. Returns FALSE if that was refused. */
gboolean bsc_form_commit(BscForm *self);
/* Drops typed text, or failing that the draft. Returns whether there was either. */
gboolean bsc_form_discard(BscForm *self);
const char *bsc_form_draft_fault(BscForm *self); /* NULL if there is no draft */

void bsc_form_set_open(BscForm *self, const char *key, gboolean open);
/* Brings the form up to date, and returns the first row with this key, or NULL. */
GtkWidget *bsc_form_find_row(BscForm *self, const char *key);

/* The rest is for the describing function. */

const BscScenario *bsc_form_scenario(BscForm *self);
BscValue bsc_form_value(BscForm *self, const char *path);

/* Strings that last until the form is next described. */
const char *bsc_form_take(BscForm *self, char *text);
#define bsc_form_printf(self, ...) bsc_form_take(self, g_strdup_printf(__VA_ARGS__))

/* Starts a card, which takes the rows that follow. */
void bsc_form_card(BscForm *self, const char *key);
void bsc_form_row(BscForm *self, BscRow row);

/* Each returns whether the row is open. Describe an open group's rows, and then close it. */
gboolean bsc_form_panel(BscForm *self, BscRow row);
gboolean bsc_form_open(BscForm *self, BscRow row);
void bsc_form_close(BscForm *self);

/* Sets the rows between the two calls off from the one above, as a group's are. */
void bsc_form_indent(BscForm *self);
