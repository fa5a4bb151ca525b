/* What the form, its rows and their controls know of each other. */
#pragma once

#include "app/panels/form.h"

/* Takes the value. */
gboolean bsc_form_apply(BscForm *self, const BscControl *control, JsonNode *value,
                        const char *merge_key, GError **error);

#define BSC_TYPE_FORM_ROW (bsc_form_row_get_type())
G_DECLARE_FINAL_TYPE(BscFormRow, bsc_form_row, BSC, FORM_ROW, GtkBox)

/* A row keeps its style and the kinds of its controls for life. */
GtkWidget *bsc_form_row_new(const BscRow *row);
void bsc_form_row_update(BscFormRow *self, const BscRow *row, size_t depth, gboolean open);
const char *bsc_form_row_get_key(BscFormRow *self);
GtkWidget *bsc_form_row_get_control(BscFormRow *self, size_t index); /* or NULL */
void bsc_form_row_set_fault(BscFormRow *self, const char *message);  /* NULL clears it */

GtkWidget *bsc_control_new(const BscControl *control);
void bsc_control_update(GtkWidget *widget, const BscControl *control, const char *title);
const BscControl *bsc_control_get(GtkWidget *widget); /* NULL for any other widget */

/* Takes the value. A refusal is shown in the control's row. */
gboolean bsc_control_submit(GtkWidget *widget, JsonNode *value, const char *merge_key);
void bsc_control_set_fault(GtkWidget *widget, const char *message);
GArray *bsc_control_list_options(GtkWidget *widget); /* BscOption */

GtkWidget *bsc_field_new(void);
void bsc_field_update(GtkWidget *widget, const BscControl *control, gboolean value_changed);
GtkWidget *bsc_field_get_entry(GtkWidget *widget);
gboolean bsc_field_commit(GtkWidget *widget);
gboolean bsc_field_revert(GtkWidget *widget); /* whether anything had been typed */

/* Shows the control's options in a popover. */
void bsc_choice_popup(GtkMenuButton *button, gpointer unused);

GtkWidget *bsc_slider_new(void);
void bsc_slider_update(GtkWidget *widget, double value);
