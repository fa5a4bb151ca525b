#include "app/chain-drawing.h"

#include "app/edits/edits.h"
#include "base/error.h"
#include "chart/ticks.h"
#include "figures/event-marks.h"
#include "figures/symbol.h"

#include <math.h>
#include <pango/pangocairo.h>

/* In pixels. */
static const double pin_y = 13, axis_y = 48, half_height = 18, whisker_y = 73, arrow_y = 91;
static const double longest_pitch = 200, roomy_pitch = 76, key_width = 130, wall_room = 64;
static const double text_size = 12;

/* Of the pitch. */
static const double mass_share = 0.3, swing_share = 0.2;

enum { MOST_WHISKERS = 5 };

typedef struct {
  const BscChainPicture *picture;
  cairo_t *cr;
  BscTypesetter *typesetter;
  const GArray *marks; /* of BscEventMark */
  double wall, pitch, half_width;
  gboolean roomy; /* enough for dampers and labels */
  gboolean keyed; /* enough for the key at the right */
} Sketch;

static Sketch lay_out(const BscChainPicture *picture) {
  const double count = (double)picture->chain->n_masses + 0.4;
  const gboolean keyed = picture->width - wall_room - key_width >= count * roomy_pitch;
  const double room = picture->width - wall_room - (keyed ? key_width : 8);
  const double pitch = fmax(fmin(room / count, longest_pitch), 1);
  return (Sketch){.picture = picture,
                  .wall = round(wall_room + (room - count * pitch) / 2),
                  .pitch = pitch,
                  .half_width = mass_share * pitch / 2 * (pitch < roomy_pitch ? 1.4 : 1),
                  .roomy = pitch >= roomy_pitch,
                  .keyed = keyed};
}

void bsc_chain_drawing_sensors(const BscChain *chain, size_t mass, size_t out[BSC_SENSORS_A_MASS]) {
  out[0] = chain->links[mass].a;
  out[1] = mass;
  out[2] = chain->n_masses + mass;
}

/* NULL if the filter is not shown at the cursor. */
static const BscEstimate *estimate_now(const BscScene *scene, const BscTrack *track,
                                       size_t signal) {
  return track && !track->hidden && scene->cursor < track->rows
             ? bsc_result_find(track->result, signal)
             : NULL;
}

/* As a share of the largest, kept within bounds that leave the drawing readable. */
static double relative(double value, double largest) {
  return largest > 0 && !isnan(value) ? CLAMP(value / largest, -1.5, 1.5) : 0;
}

static double place(const Sketch *sketch, size_t mass, double displacement) {
  return sketch->wall + sketch->pitch * ((double)mass + 1 - mass_share / 2) +
         swing_share * sketch->pitch * relative(displacement, sketch->picture->scales.displacement);
}

/* Where the truth is, or without one, the leading estimate. */
static double body_x(const Sketch *sketch, size_t mass) {
  const BscScene *scene = sketch->picture->scene;
  const double *truth = scene->dataset->truth[mass];
  const BscEstimate *estimate = estimate_now(scene, bsc_scene_lead(scene), mass);
  return place(sketch, mass,
               truth      ? truth[scene->cursor]
               : estimate ? estimate->mean[scene->cursor]
                          : 0);
}

double bsc_chain_drawing_mass_x(const BscChainPicture *picture, size_t mass) {
  const Sketch sketch = lay_out(picture);
  return body_x(&sketch, mass);
}

static void ink(const Sketch *sketch, BscColor color, double opacity) {
  const BscRgba rgba = bsc_theme_color(&sketch->picture->theme, color, opacity);
  cairo_set_source_rgba(sketch->cr, rgba.red, rgba.green, rgba.blue, rgba.alpha);
}

static void segment(const Sketch *sketch, double x, double y, double to_x, double to_y) {
  cairo_move_to(sketch->cr, x, y);
  cairo_line_to(sketch->cr, to_x, to_y);
}

/* `align` is the share of the text that lies left of x. */
static void put_text(const Sketch *sketch, const char *label, double x, double y, double align) {
  const BscTypeset *set = bsc_typeset(sketch->typesetter, label, (BscFont){text_size, FALSE});
  cairo_move_to(sketch->cr, round(x - align * set->width),
                round(y + 0.35 * text_size - set->baseline));
  pango_cairo_show_layout(sketch->cr, set->layout);
  cairo_new_path(sketch->cr);
}

static void put_symbol(const Sketch *sketch, size_t signal, double x, double y, double align) {
  g_autofree char *symbol = bsc_signal_symbol(sketch->picture->scene->scenario, signal);
  put_text(sketch, symbol, x, y, align);
}

static void rounded_box(const Sketch *sketch, double left, double right, double top,
                        double bottom) {
  const double radius = fmin(5, (right - left) / 4);
  cairo_new_sub_path(sketch->cr);
  for (int corner = 0; corner < 4; corner++)
    cairo_arc(sketch->cr, corner == 0 || corner == 3 ? right - radius : left + radius,
              corner < 2 ? bottom - radius : top + radius, radius, corner * G_PI_2,
              (corner + 1) * G_PI_2);
  cairo_close_path(sketch->cr);
}

static void spring(const Sketch *sketch, double from, double to, double y) {
  const int corners = sketch->roomy ? 10 : 4;
  const double lead = (to - from) * 0.18, step = (to - from - 2 * lead) / corners;
  segment(sketch, from, y, from + lead, y);
  for (int i = 0; i < corners; i++)
    cairo_line_to(sketch->cr, from + lead + (i + 0.5) * step, y + (i % 2 ? 4.5 : -4.5));
  cairo_line_to(sketch->cr, to - lead, y);
  cairo_line_to(sketch->cr, to, y);
}

/* The cylinder keeps to the left body, and the piston to the right one. */
static void damper(const Sketch *sketch, double from, double to, double y) {
  const double rest = sketch->pitch - 2 * sketch->half_width;
  const double bottom = from + fmin(0.3 * rest, 0.4 * (to - from));
  const double mouth = fmin(bottom + 0.36 * rest, to);
  const double piston = fmin(fmax(to - 0.52 * rest, bottom + 2), mouth - 2);
  segment(sketch, from, y, bottom, y);
  segment(sketch, mouth, y - 4.5, bottom, y - 4.5);
  cairo_line_to(sketch->cr, bottom, y + 4.5);
  cairo_line_to(sketch->cr, mouth, y + 4.5);
  segment(sketch, piston, y - 3, piston, y + 3);
  segment(sketch, piston, y, to, y);
}

static gboolean has_effect(const BscScene *scene, size_t parameter) {
  return parameter != BSC_NONE &&
         (scene->model->signals[parameter].value != 0 ||
          bsc_scenario_lists(scene->scenario, BSC_LIST_UNKNOWN, parameter) ||
          (scene->dataset->truth[parameter] &&
           scene->dataset->truth[parameter][scene->cursor] != 0));
}

/* The latest event of that kind that has hit the signal by the cursor and still lasts, or NULL. */
static const BscEventMark *mark_on(const Sketch *sketch, BscEvent event, size_t signal) {
  const size_t cursor = sketch->picture->scene->cursor;
  for (guint i = sketch->marks->len; i-- > 0;) {
    const BscEventMark *mark = &g_array_index(sketch->marks, BscEventMark, i);
    if (mark->event == event && mark->signal == signal && mark->row <= cursor && cursor < mark->end)
      return mark;
  }
  return NULL;
}

static const BscEventMark *damage_of(const Sketch *sketch, const BscLink *link) {
  const size_t parameters[] = {link->k, link->kc, link->kh, link->kg, link->c, link->fc};
  const BscEventMark *mark = NULL;
  for (size_t i = 0; !mark && i < G_N_ELEMENTS(parameters); i++)
    mark = mark_on(sketch, BSC_EVENT_WEAKEN, parameters[i]);
  return mark;
}

static void draw_link(const Sketch *sketch, size_t mass, double from, double to) {
  const BscScene *scene = sketch->picture->scene;
  const BscLink *link = &sketch->picture->chain->links[mass];
  const gboolean damped = sketch->roomy && has_effect(scene, link->c);
  const double y = damped ? axis_y - 9 : axis_y, middle = (from + to) / 2;
  const BscEventMark *damage = damage_of(sketch, link);
  ink(sketch, damage ? BSC_COLOR_WARNING : BSC_COLOR_MUTED, 1);
  if (damage && sketch->roomy)
    put_text(sketch, damage->label, middle, whisker_y, .5);
  spring(sketch, from, to, y);
  if (damped)
    damper(sketch, from, to, axis_y + 9);
  /* The usual stroke through a spring that is not linear. */
  if (has_effect(scene, link->kc) || has_effect(scene, link->kh) || has_effect(scene, link->fc) ||
      has_effect(scene, link->kg)) {
    const double reach = fmin(14, (to - from) / 3);
    segment(sketch, middle - reach, y + 9, middle + reach, y - 10);
    cairo_rel_line_to(sketch->cr, reach / 2, 0);
  }
  cairo_stroke(sketch->cr);
}

static void draw_wall(const Sketch *sketch) {
  ink(sketch, BSC_COLOR_MUTED, 1);
  segment(sketch, sketch->wall, axis_y - 26, sketch->wall, axis_y + 26);
  for (int offset = -26; offset < 26; offset += 8)
    segment(sketch, sketch->wall, axis_y + offset, sketch->wall - 8, axis_y + offset + 8);
  cairo_stroke(sketch->cr);
}

static void draw_estimates(const Sketch *sketch, size_t mass) {
  const BscScene *scene = sketch->picture->scene;
  const BscTrack *lead = bsc_scene_lead(scene);
  for (size_t i = 0, drawn = 0; i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    const BscEstimate *estimate = estimate_now(scene, track, mass);
    if (!estimate)
      continue;
    const double mean = estimate->mean[scene->cursor], sd = estimate->sd[scene->cursor];
    const double x = place(sketch, mass, mean), pad = sketch->roomy ? 3 : 1.5;
    const double low = place(sketch, mass, mean - 2 * sd),
                 high = place(sketch, mass, mean + 2 * sd);
    const double half = sketch->half_width + pad;
    const double top = axis_y - half_height - pad, bottom = axis_y + half_height + pad;
    if (track == lead) {
      ink(sketch, bsc_track_style(track).color, 0.18);
      rounded_box(sketch, low - half, high + half, top, bottom);
      cairo_fill(sketch->cr);
      ink(sketch, bsc_track_style(track).color, 0.9);
      rounded_box(sketch, x - half, x + half, top, bottom);
      cairo_stroke(sketch->cr);
    }
    if (drawn < MOST_WHISKERS) {
      ink(sketch, bsc_track_style(track).color, 1);
      cairo_rectangle(sketch->cr, low - 1.5, whisker_y + 2.5 * (double)drawn++, high - low + 3, 2);
      cairo_fill(sketch->cr);
    }
  }
}

static void draw_body(const Sketch *sketch, size_t mass, double x) {
  const BscChainPicture *picture = sketch->picture;
  const gboolean is_truth = picture->scene->dataset->truth[mass] != NULL;
  const gboolean pointed = picture->pointed == mass;
  rounded_box(sketch, x - sketch->half_width, x + sketch->half_width, axis_y - half_height,
              axis_y + half_height);
  ink(sketch, pointed ? BSC_COLOR_ACCENT : BSC_COLOR_MUTED, is_truth ? 1 : pointed ? 0.4 : 0.12);
  cairo_fill(sketch->cr);
  ink(sketch, is_truth ? BSC_COLOR_GROUND : BSC_COLOR_INK, 1);
  g_autofree char *number = g_strdup_printf("%zu", mass + 1);
  if (sketch->roomy)
    put_symbol(sketch, picture->chain->links[mass].m, x, axis_y, 0.5);
  else if (sketch->half_width >= 8)
    put_text(sketch, number, x, axis_y, 0.5);
}

/* Lists the mass's sensors, with their heads' places, and returns how many there are. */
static size_t place_pins(const Sketch *sketch, size_t mass, size_t *signals, double *x, double *y) {
  size_t all[BSC_SENSORS_A_MASS], count = 0;
  bsc_chain_drawing_sensors(sketch->picture->chain, mass, all);
  for (size_t i = 1; i <= BSC_SENSORS_A_MASS; i++)
    if (bsc_sensor_use(sketch->picture->scene->scenario, all[i % BSC_SENSORS_A_MASS]))
      signals[count++] = all[i % BSC_SENSORS_A_MASS];
  for (size_t i = 0; i < count; i++) {
    const double offset = (double)i - (double)(count - 1) / 2;
    x[i] = body_x(sketch, mass) + (sketch->roomy ? 28 * offset : 0);
    y[i] = sketch->roomy ? pin_y : pin_y + 7 - 7 * (double)i;
  }
  return count;
}

static void draw_pins(const Sketch *sketch, size_t mass, double body) {
  size_t signals[BSC_SENSORS_A_MASS];
  double x[BSC_SENSORS_A_MASS], y[BSC_SENSORS_A_MASS];
  const size_t count = place_pins(sketch, mass, signals, x, y);
  const double radius = sketch->roomy ? 4 : 2.5;
  for (size_t i = 0; i < count; i++) {
    const gboolean measured =
        bsc_sensor_use(sketch->picture->scene->scenario, signals[i]) == BSC_SENSOR_MEASURED;
    const gboolean broken = mark_on(sketch, BSC_EVENT_BREAK, signals[i]) != NULL;
    ink(sketch, broken ? BSC_COLOR_WARNING : measured ? BSC_COLOR_INK : BSC_COLOR_HELD_OUT, 1);
    for (int way = -1; broken && way <= 1; way += 2)
      segment(sketch, x[i] - 2 * radius, y[i] - 2 * way * radius, x[i] + 2 * radius,
              y[i] + 2 * way * radius);
    segment(sketch, x[i], y[i] + radius,
            CLAMP(x[i], body - 0.8 * sketch->half_width, body + 0.8 * sketch->half_width),
            axis_y - half_height);
    cairo_stroke(sketch->cr);
    cairo_arc(sketch->cr, x[i], y[i], radius, 0, 2 * G_PI);
    if (measured)
      cairo_fill_preserve(sketch->cr);
    cairo_stroke(sketch->cr);
    if (sketch->roomy)
      put_symbol(sketch, signals[i], x[i] + (broken ? 10 : 7), y[i] - 2, 0);
  }
}

/* A star on the corner of a mass that has been struck. */
static void draw_blow(const Sketch *sketch, size_t mass, double x) {
  enum { CORNERS = 16 };
  if (!mark_on(sketch, BSC_EVENT_STRIKE, sketch->picture->chain->links[mass].f))
    return;
  ink(sketch, BSC_COLOR_WARNING, 1);
  for (int i = 0; i < CORNERS; i++) {
    const double radius = (i % 2 ? .45 : 1) * (sketch->roomy ? 13 : 6),
                 angle = 2 * G_PI * i / CORNERS;
    cairo_line_to(sketch->cr, x - sketch->half_width + radius * cos(angle),
                  axis_y - half_height + radius * sin(angle));
  }
  cairo_fill(sketch->cr);
}

static void arrow(const Sketch *sketch, double x, double y, double length) {
  const double head = copysign(fmin(7, fabs(length)), length);
  segment(sketch, x, y, x + length - head, y);
  cairo_stroke(sketch->cr);
  segment(sketch, x + length, y, x + length - head, y - head / 2);
  cairo_line_to(sketch->cr, x + length - head, y + head / 2);
  cairo_fill(sketch->cr);
}

static void draw_load(const Sketch *sketch, size_t signal, double x, double largest, double reach) {
  const BscScene *scene = sketch->picture->scene;
  const BscTrack *lead = bsc_scene_lead(scene);
  const double *known = bsc_scene_reference(scene, signal);
  const BscEstimate *estimate = estimate_now(scene, lead, signal);
  if (!known && !estimate)
    return;
  const double value = known ? known[scene->cursor] : estimate->mean[scene->cursor];
  ink(sketch, BSC_COLOR_INK, 1);
  if (known)
    arrow(sketch, x, arrow_y, reach * relative(value, largest));
  if (sketch->roomy)
    put_symbol(sketch, signal, x + (value < 0 ? 7 : -7), arrow_y - 1, value < 0 ? 0 : 1);
  if (estimate) {
    ink(sketch, bsc_track_style(lead).color, 0.9);
    arrow(sketch, x, arrow_y + (known ? 5 : 0),
          reach * relative(estimate->mean[scene->cursor], largest));
  }
}

static void draw_key(const Sketch *sketch) {
  const BscChainPicture *picture = sketch->picture;
  const BscTrack *lead = bsc_scene_lead(picture->scene);
  const double end = sketch->wall + sketch->pitch * ((double)picture->chain->n_masses + 0.6);
  const double x = round(fmin(picture->width - key_width + 4, end)),
               length = swing_share * sketch->pitch;
  double y = axis_y - 20;
  if (picture->scene->dataset->truth[0]) {
    ink(sketch, BSC_COLOR_MUTED, 1);
    rounded_box(sketch, x, x + 14, y - 5, y + 5);
    cairo_fill(sketch->cr);
    put_text(sketch, _("Truth"), x + 20, y, 0);
    y += 20;
  }
  if (lead) {
    g_autofree char *label = g_strdup_printf(_("%s, ±2σ"), bsc_track_style(lead).label);
    g_autofree char *fitted =
        bsc_typeset_fit(sketch->typesetter, label, (BscFont){text_size, FALSE}, key_width - 28);
    ink(sketch, bsc_track_style(lead).color, 0.9);
    rounded_box(sketch, x, x + 14, y - 5, y + 5);
    cairo_stroke(sketch->cr);
    ink(sketch, BSC_COLOR_MUTED, 1);
    put_text(sketch, fitted, x + 20, y, 0);
    y += 20;
  }
  if (picture->scales.displacement > 0) {
    g_autofree char *label = bsc_quantity_label(picture->scales.displacement, "m", 2);
    ink(sketch, BSC_COLOR_MUTED, 1);
    segment(sketch, x, y, x + length, y);
    segment(sketch, x, y - 3, x, y + 3);
    segment(sketch, x + length, y - 3, x + length, y + 3);
    cairo_stroke(sketch->cr);
    put_text(sketch, label, x + length + 6, y, 0);
  }
}

void bsc_chain_draw(const BscChainPicture *picture, cairo_t *cr, BscTypesetter *typesetter) {
  Sketch sketch = lay_out(picture);
  g_autoptr(GArray) marks = bsc_event_marks(picture->scene);
  sketch.marks = marks;
  sketch.cr = cr;
  sketch.typesetter = typesetter;
  cairo_set_line_width(cr, sketch.roomy ? 1.4 : 1);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  draw_wall(&sketch);
  draw_load(&sketch, picture->chain->ground, sketch.wall - 4, picture->scales.ground, 36);
  double from = sketch.wall;
  for (size_t mass = 0; mass < picture->chain->n_masses; mass++) {
    const double x = body_x(&sketch, mass);
    draw_link(&sketch, mass, from, x - sketch.half_width);
    draw_estimates(&sketch, mass);
    draw_body(&sketch, mass, x);
    draw_pins(&sketch, mass, x);
    draw_blow(&sketch, mass, x);
    draw_load(&sketch, picture->chain->links[mass].f, x, picture->scales.force,
              CLAMP(0.3 * sketch.pitch, 16, 56));
    from = x + sketch.half_width;
  }
  if (sketch.keyed)
    draw_key(&sketch);
}

void bsc_chain_draw_shape(const BscChainPicture *picture, cairo_t *cr, const double *displacements,
                          BscColor color) {
  Sketch sketch = lay_out(picture);
  sketch.cr = cr;
  cairo_set_line_width(cr, sketch.roomy ? 1.4 : 1);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  draw_wall(&sketch);
  double from = sketch.wall;
  for (size_t mass = 0; mass < picture->chain->n_masses; mass++) {
    const double x = place(&sketch, mass, displacements[mass]), rest = place(&sketch, mass, 0);
    ink(&sketch, BSC_COLOR_MUTED, 1);
    spring(&sketch, from, x - sketch.half_width, axis_y);
    segment(&sketch, rest, axis_y + half_height + 3, rest, axis_y + half_height + 9);
    cairo_stroke(cr);
    rounded_box(&sketch, x - sketch.half_width, x + sketch.half_width, axis_y - half_height,
                axis_y + half_height);
    ink(&sketch, color, .25);
    cairo_fill_preserve(cr);
    ink(&sketch, color, 1);
    cairo_stroke(cr);
    from = x + sketch.half_width;
  }
}

size_t bsc_chain_drawing_find(const BscChainPicture *picture, double x, double y, size_t *pin) {
  const Sketch sketch = lay_out(picture);
  *pin = BSC_NONE;
  for (size_t mass = 0; mass < picture->chain->n_masses; mass++) {
    size_t signals[BSC_SENSORS_A_MASS];
    double heads_x[BSC_SENSORS_A_MASS], heads_y[BSC_SENSORS_A_MASS];
    const size_t count = place_pins(&sketch, mass, signals, heads_x, heads_y);
    for (size_t i = 0; i < count; i++)
      if (hypot(x - heads_x[i], y - heads_y[i]) <= (sketch.roomy ? 11 : 4))
        *pin = signals[i];
    /* All the ground that the mass covers, so that it can be hit while it moves. */
    const double reach = fmin(sketch.half_width + swing_share * sketch.pitch, sketch.pitch / 2);
    if (*pin != BSC_NONE ||
        (fabs(x - place(&sketch, mass, 0)) <= reach && fabs(y - axis_y) <= half_height + 4))
      return mass;
  }
  return BSC_NONE;
}
