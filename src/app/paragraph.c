#include "app/paragraph.h"

#include "chart/label.h"
#include "chart/prose.h"

struct _BscParagraph {
  GtkWidget parent_instance;
  char *text;
  gboolean centred;
  BscProse *prose; /* made when first needed, and again for another font */
  guint serial;    /* of the Pango context, when it was made */
};

G_DEFINE_FINAL_TYPE(BscParagraph, bsc_paragraph, GTK_TYPE_WIDGET)

enum { PROP_LABEL = 1, PROP_CENTRED, LEAST_WIDTH = 40 };

static PangoLayout *wrap(BscParagraph *self, int width) {
  PangoContext *context = gtk_widget_get_pango_context(GTK_WIDGET(self));
  if (self->serial != pango_context_get_serial(context))
    g_clear_pointer(&self->prose, bsc_prose_free);
  if (!self->prose)
    self->prose = bsc_prose_new(context, self->text);
  self->serial = pango_context_get_serial(context);
  return bsc_prose_wrap(self->prose, width, self->centred ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, G_GNUC_UNUSED int *minimum_baseline,
                    G_GNUC_UNUSED int *natural_baseline) {
  *minimum = LEAST_WIDTH;
  if (orientation == GTK_ORIENTATION_VERTICAL)
    pango_layout_get_pixel_size(wrap(BSC_PARAGRAPH(widget), for_size), NULL, minimum);
  *natural = *minimum;
}

static GtkSizeRequestMode get_request_mode(G_GNUC_UNUSED GtkWidget *widget) {
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  enum { OVERHANG = 4 };
  BscParagraph *self = BSC_PARAGRAPH(widget);
  const int width = gtk_widget_get_width(widget);
  PangoLayout *layout = wrap(self, width);
  GdkRGBA color;
  int height;
  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &color);
  pango_layout_get_pixel_size(layout, NULL, &height);
  const int top = MAX(0, gtk_widget_get_height(widget) - height) / 2;
  gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(0, (float)top));
  gtk_snapshot_append_layout(snapshot, layout, &color);
  if (!bsc_prose_has_formulas(self->prose))
    return;
  cairo_t *cr = gtk_snapshot_append_cairo(
      snapshot, &GRAPHENE_RECT_INIT(-OVERHANG, 0, (float)(width + 2 * OVERHANG), (float)height));
  gdk_cairo_set_source_rgba(cr, &color);
  bsc_prose_draw_formulas(self->prose, cr);
  cairo_destroy(cr);
}

void bsc_paragraph_set_text(BscParagraph *self, const char *text) {
  if (!text)
    text = "";
  if (g_strcmp0(text, self->text) == 0)
    return;
  g_free(self->text);
  self->text = g_strdup(text);
  g_clear_pointer(&self->prose, bsc_prose_free);
  g_autofree char *plain = bsc_label_plain(text);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, plain, -1);
  gtk_widget_queue_resize(GTK_WIDGET(self));
}

void bsc_paragraph_set_formula(BscParagraph *self, const char *formula) {
  g_autofree char *trimmed = g_strstrip(g_strdup(formula));
  g_autofree char *text = *trimmed ? g_strconcat("$", trimmed, "$", NULL) : NULL;
  bsc_paragraph_set_text(self, text);
}

static void get_property(GObject *object, guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  const BscParagraph *self = BSC_PARAGRAPH(object);
  if (id == PROP_LABEL)
    g_value_set_string(value, self->text);
  else
    g_value_set_boolean(value, self->centred);
}

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *property) {
  BscParagraph *self = BSC_PARAGRAPH(object);
  if (id == PROP_LABEL)
    bsc_paragraph_set_text(self, g_value_get_string(value));
  else
    self->centred = g_value_get_boolean(value);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void finalize(GObject *object) {
  BscParagraph *self = BSC_PARAGRAPH(object);
  g_clear_pointer(&self->prose, bsc_prose_free);
  g_free(self->text);
  G_OBJECT_CLASS(bsc_paragraph_parent_class)->finalize(object);
}

static void bsc_paragraph_class_init(BscParagraphClass *klass) {
  GObjectClass *object = G_OBJECT_CLASS(klass);
  object->finalize = finalize;
  object->get_property = get_property;
  object->set_property = set_property;
  g_object_class_install_property(object, PROP_LABEL,
                                  g_param_spec_string("label", NULL, NULL, "", G_PARAM_READWRITE));
  g_object_class_install_property(
      object, PROP_CENTRED, g_param_spec_boolean("centred", NULL, NULL, FALSE, G_PARAM_READWRITE));
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  widget->measure = measure;
  widget->get_request_mode = get_request_mode;
  widget->snapshot = snapshot;
  gtk_widget_class_set_css_name(widget, "paragraph");
  gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_LABEL);
}

static void bsc_paragraph_init(BscParagraph *self) {
  self->text = g_strdup("");
  gtk_widget_set_hexpand(GTK_WIDGET(self), TRUE);
}

GtkWidget *bsc_paragraph_new(const char *text, const char *style) {
  GtkWidget *self = g_object_new(BSC_TYPE_PARAGRAPH, "label", text, NULL);
  if (style)
    gtk_widget_add_css_class(self, style);
  return self;
}
