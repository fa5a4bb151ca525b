#include "app/views/table.h"

#include "app/views/model/view.h"
#include "app/views/step.h"
#include "base/error.h"

const BscViewEntry bsc_views[] = {
    {"states", N_("States"), bsc_states_view_get_type, TRUE},
    {"unknowns", N_("Unknowns"), bsc_unknowns_view_get_type, TRUE},
    {"particles", N_("Particles"), bsc_particles_view_get_type, TRUE},
    {"diagnostics", N_("Diagnostics"), bsc_diagnostics_view_get_type, FALSE},
    {"tuning", N_("Tuning"), bsc_tuning_view_get_type, FALSE},
    {"compare", N_("Compare"), bsc_compare_view_get_type, FALSE},
    {"model", N_("Model"), bsc_model_view_get_type, FALSE},
    {"step", N_("Step"), bsc_step_view_get_type, FALSE},
    {0},
};
