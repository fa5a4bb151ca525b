#include "app/views/table.h"

#include "app/views/step.h"
#include "base/error.h"

const BscViewEntry bsc_views[] = {
    {"states", N_("States"), "view-grid-symbolic", bsc_states_view_get_type, TRUE},
    {"unknowns", N_("Unknowns"), "dialog-question-symbolic", bsc_unknowns_view_get_type, TRUE},
    {"particles", N_("Particles"), "view-app-grid-symbolic", bsc_particles_view_get_type, TRUE},
    {"diagnostics", N_("Diagnostics"), "emblem-ok-symbolic", bsc_diagnostics_view_get_type, FALSE},
    {"tuning", N_("Tuning"), "emblem-system-symbolic", bsc_tuning_view_get_type, FALSE},
    {"compare", N_("Compare"), "view-list-symbolic", bsc_compare_view_get_type, FALSE},
    {"step", NULL, NULL, bsc_step_view_get_type, FALSE},
    {0},
};
