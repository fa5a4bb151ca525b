#include "app/help/page.h"

#include <md4c.h>
#include <string.h>

enum { MOST_DEPTH = 8, INDENT = 12, WIDEST_CELL = 60, NARROWEST_CELL = 14, PICTURE_WIDTH = 640 };

typedef struct {
  const char *folder;
  GtkBox *page;
  GtkGrid *table; /* or NULL */
  int row, column;
  GString *markup;              /* of the block so far */
  unsigned numbers[MOST_DEPTH]; /* of each open list's next item; 0 for bullets */
  size_t depth;
  char *bullet; /* that waits for its item's first text */
  gboolean in_picture;
} Builder;

static GtkWidget *take_label(const Builder *self, const char *style) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                  "xalign", 0.F, "yalign", 0.F, "selectable", TRUE, NULL);
  gtk_label_set_markup(GTK_LABEL(label), g_strchomp(self->markup->str));
  gtk_widget_set_focusable(label, FALSE);
  gtk_widget_add_css_class(label, style);
  g_string_truncate(self->markup, 0);
  return label;
}

static GtkWidget *add_text(Builder *self, const char *style) {
  if (self->markup->len == 0)
    return NULL;
  GtkWidget *label = take_label(self, style), *line = label;
  if (self->depth > 0) {
    g_autofree char *bullet = g_steal_pointer(&self->bullet);
    line = g_object_new(GTK_TYPE_BOX, "spacing", 6, "margin-start", INDENT * (int)(self->depth - 1),
                        NULL);
    gtk_box_append(GTK_BOX(line), g_object_new(GTK_TYPE_LABEL, "label", bullet, "width-chars", 2,
                                               "xalign", 1.F, "valign", GTK_ALIGN_START, NULL));
    gtk_box_append(GTK_BOX(line), label);
    gtk_widget_set_hexpand(label, TRUE);
  }
  gtk_box_append(self->page, line);
  return label;
}

static void add_heading(Builder *self, unsigned level) {
  GtkWidget *label = add_text(self, level == 1 ? "title-1" : level == 2 ? "title-3" : "heading");
  g_autoptr(GString) anchor = g_string_new(NULL);
  for (const char *c = label ? gtk_label_get_text(GTK_LABEL(label)) : ""; *c;
       c = g_utf8_next_char(c)) {
    const gunichar letter = g_unichar_tolower(g_utf8_get_char(c));
    if (g_unichar_isalnum(letter) || strchr(" -_", *c))
      g_string_append_unichar(anchor, letter == ' ' ? '-' : letter);
  }
  if (label)
    gtk_widget_set_name(label, anchor->str);
}

static void add_cell(Builder *self, const char *style) {
  GtkLabel *cell = GTK_LABEL(take_label(self, style));
  const glong length = g_utf8_strlen(gtk_label_get_text(cell), -1);
  gtk_label_set_width_chars(cell, (int)MIN(length, NARROWEST_CELL));
  gtk_label_set_max_width_chars(cell, WIDEST_CELL);
  gtk_grid_attach(self->table, GTK_WIDGET(cell), self->column++, self->row, 1, 1);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data) {
  Builder *self = data;
  add_text(self, "body");
  if (type == MD_BLOCK_UL || type == MD_BLOCK_OL) {
    self->numbers[self->depth++ % MOST_DEPTH] =
        type == MD_BLOCK_OL ? ((const MD_BLOCK_OL_DETAIL *)detail)->start : 0;
  } else if (type == MD_BLOCK_LI) {
    unsigned *number = &self->numbers[(self->depth - 1) % MOST_DEPTH];
    g_free(self->bullet);
    self->bullet = *number > 0 ? g_strdup_printf("%u.", (*number)++) : g_strdup("•");
  } else if (type == MD_BLOCK_TABLE) {
    self->table = GTK_GRID(gtk_grid_new());
    self->row = -1;
    gtk_box_append(self->page, GTK_WIDGET(self->table));
  } else if (type == MD_BLOCK_TR) {
    self->row++;
    self->column = 0;
  }
  return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data) {
  Builder *self = data;
  if (type == MD_BLOCK_H)
    add_heading(self, ((const MD_BLOCK_H_DETAIL *)detail)->level);
  else if (type == MD_BLOCK_TH || type == MD_BLOCK_TD)
    add_cell(self, type == MD_BLOCK_TH ? "head" : "cell");
  else
    add_text(self, type == MD_BLOCK_CODE ? "code" : "body");
  self->depth -= type == MD_BLOCK_UL || type == MD_BLOCK_OL;
  return 0;
}

static void add_picture(const Builder *self, const MD_ATTRIBUTE *source) {
  g_autofree char *name = g_strndup(source->text, source->size);
  g_autofree char *path = g_build_filename(self->folder, name, NULL);
  g_autoptr(GdkTexture) texture = gdk_texture_new_from_filename(path, NULL);
  if (!texture)
    return;
  const int height =
      PICTURE_WIDTH * gdk_texture_get_height(texture) / gdk_texture_get_width(texture);
  gtk_box_append(self->page, g_object_new(GTK_TYPE_PICTURE, "paintable", texture, "height-request",
                                          height, NULL));
}

static const char *tag_of(MD_SPANTYPE type) {
  return type == MD_SPAN_EM ? "i" : type == MD_SPAN_STRONG ? "b" : type == MD_SPAN_A ? "a" : "tt";
}

static int enter_span(MD_SPANTYPE type, void *detail, void *data) {
  Builder *self = data;
  if (type == MD_SPAN_IMG) {
    add_picture(self, &((const MD_SPAN_IMG_DETAIL *)detail)->src);
    self->in_picture = TRUE;
  } else if (type == MD_SPAN_A) {
    const MD_ATTRIBUTE *target = &((const MD_SPAN_A_DETAIL *)detail)->href;
    g_autofree char *escaped = g_markup_escape_text(target->text, target->size);
    g_string_append_printf(self->markup, "<a href=\"%s\">", escaped);
  } else if (!self->in_picture) {
    g_string_append_printf(self->markup, "<%s>", tag_of(type));
  }
  return 0;
}

static int leave_span(MD_SPANTYPE type, G_GNUC_UNUSED void *detail, void *data) {
  Builder *self = data;
  if (!self->in_picture)
    g_string_append_printf(self->markup, "</%s>", tag_of(type));
  self->in_picture = self->in_picture && type != MD_SPAN_IMG;
  return 0;
}

static int take_text(MD_TEXTTYPE type, const MD_CHAR *text, MD_SIZE size, void *data) {
  const Builder *self = data;
  g_autofree char *escaped = g_markup_escape_text(text, size);
  if (!self->in_picture)
    g_string_append(self->markup, type == MD_TEXT_SOFTBR ? " " : escaped);
  return 0;
}

GtkWidget *bsc_help_page_new(const char *markdown, const char *folder) {
  static const MD_PARSER parser = {.flags = MD_FLAG_TABLES | MD_FLAG_NOHTML,
                                   .enter_block = enter_block,
                                   .leave_block = leave_block,
                                   .enter_span = enter_span,
                                   .leave_span = leave_span,
                                   .text = take_text};
  g_autoptr(GString) markup = g_string_new(NULL);
  Builder self = {folder, GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 9)), .markup = markup};
  md_parse(markdown, (MD_SIZE)strlen(markdown), &parser, &self);
  g_free(self.bullet);
  gtk_widget_add_css_class(GTK_WIDGET(self.page), "manual");
  return GTK_WIDGET(self.page);
}
