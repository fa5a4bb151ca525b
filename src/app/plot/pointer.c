/* The mouse and the touchpad. */
#include "app/plot/plot-private.h"

#include "chart/readout.h"

/* In pixels. */
static const double least_drag = 4, thinnest_box = 14, cursor_grip = 5, touchpad_notch = 40;

/* Over an axis' numbers only that axis moves. In a time chart y follows the data until zoomed. */
static void choose_axes(const BscChartFrame *frame, BscPoint point, gboolean with_y,
                        gboolean axes[2]) {
  gboolean on_y_axis = point.x < frame->plot.x;
  gboolean on_x_axis = !on_y_axis && point.y > frame->plot.y + frame->plot.height;
  axes[BSC_AXIS_X] = !on_y_axis;
  axes[BSC_AXIS_Y] = on_y_axis || (!on_x_axis && (with_y || !frame->chart->timed));
}

static gboolean find_cursor(BscPlot *plot, const BscChartFrame *frame, BscPoint point,
                            size_t *index) {
  const BscAxisState *state = bsc_view_state_axis(plot->state, frame->chart, BSC_AXIS_X);
  for (*index = 0; *index < state->cursor_count; ++*index)
    if (fabs(bsc_scale_map(&frame->scales[BSC_AXIS_X], state->cursors[*index]) - point.x) <=
        cursor_grip)
      return TRUE;
  return FALSE;
}

static const BscChartFrame *point_at(BscPlot *plot, BscPoint point) {
  const BscChartFrame *frame = bsc_layout_frame_at(bsc_plot_get_layout(plot), point);
  if (frame)
    bsc_plot_set_current(plot, frame->chart);
  plot->pointer = point;
  gtk_widget_queue_draw(GTK_WIDGET(plot));
  return frame;
}

static gboolean is_busy(const BscPlot *plot) {
  return plot->drag.moved || (plot->popover && gtk_widget_get_visible(plot->popover));
}

static void set_pointer_shape(BscPlot *plot, const char *name) {
  GdkCursor *now = gtk_widget_get_cursor(GTK_WIDGET(plot));
  if (g_strcmp0(now ? gdk_cursor_get_name(now) : NULL, name) != 0)
    gtk_widget_set_cursor_from_name(GTK_WIDGET(plot), name);
}

static void on_motion(BscPlot *plot, double x, double y) {
  BscPoint point = {x, y};
  /* GTK repeats the last motion after each layout, which must not undo the keyboard's work. */
  if (is_busy(plot) || (x == plot->mouse.x && y == plot->mouse.y))
    return;
  plot->mouse = point;
  const BscChartFrame *frame = point_at(plot, point);
  size_t cursor;
  if (frame && bsc_plot_has_handles(plot, frame))
    set_pointer_shape(plot, bsc_plot_find_handle(plot, frame, point, &cursor) ? "ew-resize" : NULL);
  else if (frame && bsc_rect_contains(frame->plot, point))
    set_pointer_shape(plot, find_cursor(plot, frame, point, &cursor) ? "col-resize" : "crosshair");
  else
    set_pointer_shape(plot, bsc_layout_legend_at(plot->layout, point) ? "pointer" : NULL);
}

static void on_leave(BscPlot *plot) {
  plot->mouse = (BscPoint){NAN, NAN};
  if (is_busy(plot))
    return;
  plot->pointer = plot->mouse;
  const BscChart *chosen = bsc_figure_find(plot->figure, plot->chosen);
  if (chosen)
    bsc_plot_set_current(plot, chosen);
  gtk_widget_queue_draw(GTK_WIDGET(plot));
}

static GdkModifierType modifiers_of(gpointer controller) {
  return gtk_event_controller_get_current_event_state(controller);
}

static gboolean on_scroll(BscPlot *plot, double dx, double dy, GtkEventControllerScroll *wheel) {
  if (gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_SURFACE) {
    dx /= touchpad_notch;
    dy /= touchpad_notch;
  }
  const BscLayout *layout = bsc_plot_get_layout(plot);
  const BscChartFrame *frame = bsc_layout_frame_at(layout, plot->mouse);
  gboolean sideways = fabs(dx) > fabs(dy) || modifiers_of(wheel) & GDK_SHIFT_MASK;
  if (!sideways && gtk_widget_get_child_visible(plot->scrollbar) &&
      !(modifiers_of(wheel) & GDK_CONTROL_MASK)) {
    gtk_adjustment_set_value(plot->scroll, layout->page.scroll + 4 * layout->em * dy);
    point_at(plot, plot->mouse);
  } else if (frame && sideways) {
    bsc_plot_pan(plot, frame, 0.1 * (dx + dy));
  } else if (frame) {
    gboolean axes[2];
    choose_axes(frame, plot->mouse, FALSE, axes);
    bsc_plot_zoom_about(plot, frame, axes, plot->mouse, pow(1.25, dy));
  } else {
    return GDK_EVENT_PROPAGATE;
  }
  return GDK_EVENT_STOP;
}

static void on_drag_begin(BscPlot *plot, double x, double y, GtkGestureSingle *gesture) {
  BscPoint point = {x, y};
  BscDrag *drag = &plot->drag;
  *drag = (BscDrag){.from = point, .to = point};
  guint button = gtk_gesture_single_get_current_button(gesture);
  if (button > GDK_BUTTON_MIDDLE ||
      gtk_widget_pick(GTK_WIDGET(plot), x, y, GTK_PICK_DEFAULT) != GTK_WIDGET(plot)) {
    gtk_gesture_set_state(GTK_GESTURE(gesture), GTK_EVENT_SEQUENCE_DENIED);
    return;
  }
  gtk_widget_grab_focus(GTK_WIDGET(plot));
  const BscChartFrame *frame = point_at(plot, point);
  if (!frame)
    return;
  bsc_plot_choose(plot, frame->chart);
  drag->scales[BSC_AXIS_X] = frame->scales[BSC_AXIS_X];
  drag->scales[BSC_AXIS_Y] = frame->scales[BSC_AXIS_Y];
  choose_axes(frame, point, bsc_view_state_axis(plot->state, frame->chart, BSC_AXIS_Y)->zoomed,
              drag->axes);
  if (button == GDK_BUTTON_PRIMARY && bsc_plot_find_handle(plot, frame, point, &drag->cursor)) {
    drag->kind = BSC_DRAG_HANDLE;
    /* So that it does not jump to a pointer that took it by its rim. */
    drag->from = bsc_plot_place_handle(plot, frame, drag->cursor);
    g_signal_emit_by_name(plot, "dragged", (guint)drag->cursor, (double)NAN);
    return;
  }
  /* A near miss of a handle must not zoom. */
  if (button == GDK_BUTTON_PRIMARY && bsc_plot_has_handles(plot, frame))
    return;
  if (button == GDK_BUTTON_MIDDLE || modifiers_of(gesture) & GDK_SHIFT_MASK ||
      !bsc_rect_contains(frame->plot, point))
    drag->kind = BSC_DRAG_PAN;
  else
    drag->kind = find_cursor(plot, frame, point, &drag->cursor) ? BSC_DRAG_CURSOR : BSC_DRAG_BOX;
}

static void on_drag_update(BscPlot *plot, double dx, double dy) {
  BscDrag *drag = &plot->drag;
  const BscChart *chart = bsc_plot_get_current_chart(plot);
  if (drag->kind == BSC_DRAG_NONE || !chart || (!drag->moved && hypot(dx, dy) < least_drag))
    return;
  const BscScale *x = &drag->scales[BSC_AXIS_X], *y = &drag->scales[BSC_AXIS_Y];
  drag->moved = TRUE;
  drag->to = (BscPoint){CLAMP(drag->from.x + dx, x->start, x->end),
                        CLAMP(drag->from.y + dy, y->end, y->start)};
  if (drag->kind == BSC_DRAG_BOX) {
    /* A flat box zooms x alone, and a narrow one y. */
    double width = fabs(drag->to.x - drag->from.x), height = fabs(drag->to.y - drag->from.y);
    drag->axes[BSC_AXIS_X] = width >= thinnest_box || (width >= height && width >= least_drag);
    drag->axes[BSC_AXIS_Y] = height >= thinnest_box;
  } else if (drag->kind == BSC_DRAG_HANDLE) {
    g_signal_emit_by_name(plot, "dragged", (guint)drag->cursor, bsc_scale_value(x, drag->to.x));
  } else if (drag->kind == BSC_DRAG_CURSOR) {
    bsc_view_state_axis(plot->state, chart, BSC_AXIS_X)->cursors[drag->cursor] =
        bsc_readout_snap(plot->figure, chart, bsc_scale_value(x, drag->to.x));
  } else {
    set_pointer_shape(plot, "grabbing");
    if (drag->axes[BSC_AXIS_X])
      bsc_plot_zoom_to(plot, chart, BSC_AXIS_X, x, x->start - dx, x->end - dx);
    if (drag->axes[BSC_AXIS_Y])
      bsc_plot_zoom_to(plot, chart, BSC_AXIS_Y, y, y->start - dy, y->end - dy);
  }
  gtk_widget_queue_draw(GTK_WIDGET(plot));
}

static void click(BscPlot *plot, BscPoint point, GdkModifierType modifiers) {
  const BscLegendEntry *entry = bsc_layout_legend_at(bsc_plot_get_layout(plot), point);
  if (entry)
    bsc_plot_toggle_series(plot, entry->key);
  else if (modifiers & GDK_CONTROL_MASK)
    g_action_group_activate_action(G_ACTION_GROUP(plot->actions), "place-cursor", NULL);
  else
    bsc_plot_pick(plot, point);
}

static void on_drag_end(BscPlot *plot, double dx, double dy, GtkGestureSingle *gesture) {
  BscDrag drag = plot->drag;
  plot->drag = (BscDrag){0};
  gtk_widget_queue_draw(GTK_WIDGET(plot));
  const BscChart *chart = bsc_plot_get_current_chart(plot);
  GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture));
  GdkEventType type = event ? gdk_event_get_event_type(event) : GDK_DELETE;
  if (!chart || (type != GDK_BUTTON_RELEASE && type != GDK_TOUCH_END))
    return;
  if (!drag.moved) {
    if (gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_PRIMARY)
      click(plot, drag.from, modifiers_of(gesture));
    return;
  }
  if (drag.kind == BSC_DRAG_BOX && drag.axes[BSC_AXIS_X])
    bsc_plot_zoom_to(plot, chart, BSC_AXIS_X, &drag.scales[BSC_AXIS_X], drag.from.x, drag.to.x);
  if (drag.kind == BSC_DRAG_BOX && drag.axes[BSC_AXIS_Y])
    bsc_plot_zoom_to(plot, chart, BSC_AXIS_Y, &drag.scales[BSC_AXIS_Y], drag.from.y, drag.to.y);
  plot->mouse = (BscPoint){NAN, NAN};
  on_motion(plot, drag.from.x + dx, drag.from.y + dy);
}

static void on_press(BscPlot *plot, int presses, double x, double y, GtkGestureSingle *gesture) {
  BscPoint point = {x, y};
  if (gdk_event_triggers_context_menu(
          gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture)))) {
    const BscChartFrame *frame = point_at(plot, point);
    if (frame)
      bsc_plot_choose(plot, frame->chart);
    bsc_plot_show_menu(plot, point);
  } else if (presses == 2 && gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_PRIMARY &&
             bsc_layout_frame_at(bsc_plot_get_layout(plot), point)) {
    g_action_group_activate_action(G_ACTION_GROUP(plot->actions), "reset-zoom", NULL);
  }
}

void bsc_plot_init_pointer(BscPlot *plot) {
  GtkWidget *widget = GTK_WIDGET(plot);
  plot->mouse = (BscPoint){NAN, NAN};
  GtkEventController *motion = gtk_event_controller_motion_new();
  g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_motion), plot);
  g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), plot);
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), plot);
  gtk_widget_add_controller(widget, motion);

  GtkEventController *wheel =
      gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
  g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(on_scroll), plot);
  gtk_widget_add_controller(widget, wheel);

  GtkGesture *drag = gtk_gesture_drag_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(drag), 0);
  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), plot);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), plot);
  g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), plot);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(drag));

  GtkGesture *press = gtk_gesture_click_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(press), 0);
  g_signal_connect_swapped(press, "pressed", G_CALLBACK(on_press), plot);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(press));
}
