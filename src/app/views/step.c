/* The Step view's controls and figure. */
#include "app/views/step-private.h"

#include "app/resources.h"
#include "base/error.h"
#include "figures/stages.h"
#include "figures/symbol.h"
#include "teaching/stage-algorithm.h"

enum { STAGE_MILLISECONDS = 900 };

G_DEFINE_FINAL_TYPE(BscStepView, bsc_step_view, BSC_TYPE_VIEW)

/* Offers the items, and picks the one that an action asked for by one of `names`. */
static size_t offer(BscStepView *self, size_t which, GPtrArray *items, GPtrArray *names,
                    size_t fallback) {
  BscViewChoice *const choices[] = {self->filter_choice, self->across_choice, self->up_choice};
  g_autofree char *request = g_steal_pointer(&self->requests[which]);
  guint place;
  if (request && g_ptr_array_find_with_equal_func(names, request, g_str_equal, &place))
    bsc_view_choice_prefer(choices[which], items->pdata[place]);
  return bsc_view_choice_offer(choices[which], (const char *const *)items->pdata, fallback);
}

static void choose_filter(BscStepView *self, const BscScene *scene) {
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    g_ptr_array_add(items, g_strdup(bsc_filter_label(scene->scenario, i)));
    g_ptr_array_add(names, g_strdup(bsc_scenario_filter_name(scene->scenario, i)));
  }
  bsc_step_use(self, scene->tracks[offer(self, BSC_STEP_FILTER, items, names, 0)].result);
}

static void choose_signals(BscStepView *self) {
  g_autoptr(GPtrArray) items = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i < self->cycle->shots->cloud->size; i++) {
    g_ptr_array_add(items, bsc_entry_symbol(self->cycle, i));
    g_ptr_array_add(names, g_strdup(bsc_cycle_signal(self->cycle, i)->name));
  }
  if (!self->has_suggestion)
    bsc_cycle_suggest(self->cycle, self->suggested);
  self->has_suggestion = TRUE;
  const size_t x = offer(self, BSC_STEP_ACROSS, items, names, self->suggested[0]);
  const size_t y = offer(self, BSC_STEP_UP, items, names, self->suggested[1]);
  if (x != self->moment.x || y != self->moment.y) {
    bsc_plot_reset_view(bsc_view_get_plot(BSC_VIEW(self)));
    self->drag.scene.cycle = NULL;
  }
  self->moment.x = x;
  self->moment.y = y;
}

static BscFigure *build(BscView *view, BscScene *scene, GError **error) {
  BscStepView *self = BSC_STEP_VIEW(view);
  if (scene->n_tracks == 0) {
    bsc_fail(error, _("There is no filter to run. Add one under Filters."));
    return NULL;
  }
  choose_filter(self, scene);
  if (self->failure || !self->cycle) {
    bsc_fail(error, "%s", self->failure ? self->failure : _("Filtering up to this row…"));
    return NULL;
  }
  choose_signals(self);
  if (bsc_step_is_dragging(self))
    return bsc_step_drag_build(self, error);
  bsc_step_write(self);
  if (bsc_step_is_comparing(self))
    return bsc_transform_figure(&self->moment);
  BscStageMoment drawn = self->moment;
  const double done = adw_animation_get_value(self->animation);
  const gboolean undoing = self->leaving && done < 1;
  drawn.index += undoing ? 1 : 0;
  drawn.progress = undoing ? 1 - done : done;
  return bsc_stage_figure(&drawn);
}

static void update(BscView *view, BscScene *scene) {
  BscStepView *self = BSC_STEP_VIEW(view);
  bsc_step_follow(self, scene);
  gtk_spinner_set_spinning(GTK_SPINNER(self->spinner), self->job != NULL);
}

gboolean bsc_step_view_get_moment(BscStepView *self, BscStageMoment *moment) {
  *moment = self->moment;
  moment->progress = adw_animation_get_value(self->animation);
  return self->cycle && !self->failure && self->moves_owed == 0 && bsc_step_is_current(self) &&
         !self->requests[BSC_STEP_ACROSS] && !self->requests[BSC_STEP_UP];
}

gboolean bsc_step_view_has_failed(BscStepView *self) {
  return self->failure != NULL;
}

gboolean bsc_step_view_compares(BscStepView *self) {
  return self->cycle && bsc_step_is_comparing(self);
}

void bsc_step_view_show_numbers_only(BscStepView *self) {
  bsc_view_show_details(BSC_VIEW(self), FALSE);
  gtk_widget_show(gtk_widget_get_ancestor(self->numbers, ADW_TYPE_BIN));
}

static void on_animated(G_GNUC_UNUSED double value, gpointer view) {
  bsc_view_rebuild(view);
}

/* Off screen it must not keep an old run in memory. */
static void on_renewed(BscStepView *self) {
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    bsc_step_forget(self);
}

static void on_opened(BscStepView *self) {
  bsc_step_forget(self);
  self->wanted = BSC_STAGE_PRIOR;
  self->moves_owed = 0;
  self->wants_resampling = FALSE;
  g_simple_action_set_state(self->compare, g_variant_new_boolean(FALSE));
  bsc_step_drag_switch(self, FALSE);
}

static void on_map(BscView *view) {
  if (bsc_playback_is_playing(bsc_view_get_playback(view)))
    bsc_playback_pause(bsc_view_get_playback(view));
}

static void on_line_activated(BscStepView *self, GtkListBoxRow *row) {
  BscAlgorithmLine lines[BSC_N_STAGES];
  if (self->cycle &&
      (size_t)gtk_list_box_row_get_index(row) < bsc_algorithm_lines(self->cycle, lines))
    bsc_step_go_to(self, lines[gtk_list_box_row_get_index(row)].stage);
}

static void setup(BscView *view) {
  BscStepView *self = BSC_STEP_VIEW(view);
  BscPlayback *playback = bsc_view_get_playback(view);
  g_signal_connect_object(playback, "renewed", G_CALLBACK(on_renewed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(playback, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
}

static void dispose(GObject *object) {
  BscStepView *self = BSC_STEP_VIEW(object);
  if (self->animation)
    adw_animation_reset(self->animation);
  g_clear_object(&self->animation);
  g_clear_pointer(&self->job, bsc_job_free);
  bsc_step_forget(self);
  G_OBJECT_CLASS(bsc_step_view_parent_class)->dispose(object);
}

static void finalize(GObject *object) {
  BscStepView *self = BSC_STEP_VIEW(object);
  for (size_t i = 0; i < BSC_STEP_CHOICES; i++)
    g_free(self->requests[i]);
  g_object_unref(self->compare);
  g_object_unref(self->drag.mode);
  G_OBJECT_CLASS(bsc_step_view_parent_class)->finalize(object);
}

static void bsc_step_view_class_init(BscStepViewClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = dispose;
  G_OBJECT_CLASS(klass)->finalize = finalize;
  BSC_VIEW_CLASS(klass)->setup = setup;
  BSC_VIEW_CLASS(klass)->build = build;
  BSC_VIEW_CLASS(klass)->update = update;
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(klass);
  bsc_resources_set_template(widget, "step-view");
  gtk_widget_class_bind_template_child(widget, BscStepView, filter_choice);
  gtk_widget_class_bind_template_child(widget, BscStepView, across_choice);
  gtk_widget_class_bind_template_child(widget, BscStepView, up_choice);
  gtk_widget_class_bind_template_child(widget, BscStepView, spinner);
  gtk_widget_class_bind_template_child(widget, BscStepView, heading);
  gtk_widget_class_bind_template_child(widget, BscStepView, lines);
  gtk_widget_class_bind_template_child(widget, BscStepView, equation);
  gtk_widget_class_bind_template_child(widget, BscStepView, caption);
  gtk_widget_class_bind_template_child(widget, BscStepView, resampling_button);
  gtk_widget_class_bind_template_child(widget, BscStepView, compare_button);
  gtk_widget_class_bind_template_child(widget, BscStepView, algorithm);
  gtk_widget_class_bind_template_child(widget, BscStepView, numbers);
  gtk_widget_class_bind_template_child(widget, BscStepView, walk_buttons);
  gtk_widget_class_bind_template_child(widget, BscStepView, reset_button);
  gtk_widget_class_bind_template_callback(widget, on_line_activated);
  gtk_widget_class_bind_template_callback(widget, on_map);
}

static void bsc_step_view_init(BscStepView *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  bsc_step_add_lines(self);
  bsc_step_drag_init(self);
  self->asked_row = BSC_NONE;
  self->compare = g_simple_action_new_stateful("stage-compare", NULL, g_variant_new_boolean(FALSE));
  self->animation =
      adw_timed_animation_new(GTK_WIDGET(self), 0, 1, STAGE_MILLISECONDS,
                              adw_callback_animation_target_new(on_animated, self, NULL));
  adw_timed_animation_set_easing(ADW_TIMED_ANIMATION(self->animation), ADW_EASE_IN_OUT_CUBIC);
}
