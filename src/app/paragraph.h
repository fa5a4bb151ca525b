/* A wrapping label whose text may hold formulas between dollar signs: "the gain $K_k$". See
 * chart/prose.h and chart/formula.h. It takes the width that it is given, and follows the CSS font.
 *
 * Properties: "label", the text; "centred" */
#pragma once

#include <gtk/gtk.h>

#define BSC_TYPE_PARAGRAPH (bsc_paragraph_get_type())
G_DECLARE_FINAL_TYPE(BscParagraph, bsc_paragraph, BSC, PARAGRAPH, GtkWidget)

/* `style` is a CSS class, or NULL. */
GtkWidget *bsc_paragraph_new(const char *text, const char *style);

/* Neither does anything if the text is the same. */
void bsc_paragraph_set_text(BscParagraph *self, const char *text);
void bsc_paragraph_set_formula(BscParagraph *self, const char *formula);
