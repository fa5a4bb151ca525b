/* The methods paragraph. Each sentence comes from what was run, and is whole for translators. */
#include "figures/symbol.h"
#include "models/structure/structure.h"
#include "report/section.h"

typedef struct {
  const BscReport *report;
  GString *text;
} Writer;

G_GNUC_PRINTF(2, 3) static void say(const Writer *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  bsc_word_append(self->text, " ", g_strdup_vprintf(format, arguments));
  va_end(arguments);
}

static size_t cite(const Writer *self, BscWork work) {
  return bsc_cite(self->report->bibliography, work);
}

static void say_reduction(const Writer *self, const BscStructure *structure) {
  const size_t modes = structure->n_modes, further = structure->n - modes;
  say(self,
      ngettext("It kept its %zu lowest mode, and its linear part was stepped exactly.",
               "It kept its %zu lowest modes, and its linear part was stepped exactly.", modes),
      modes);
  if (further > 0)
    say(self,
        ngettext("Its parts and links added %zu further shape.",
                 "Its parts and links added %zu further shapes.", further),
        further);
}

static void say_integration(const Writer *self) {
  const BscScene *scene = self->report->scene;
  size_t least = G_MAXSIZE, most = 0;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    least = MIN(least, scene->tracks[i].result->substeps);
    most = MAX(most, scene->tracks[i].result->substeps);
  }
  if (most == 0)
    return;
  g_autofree char *steps =
      least < most ? g_strdup_printf("%zu–%zu", least, most) : g_strdup_printf("%zu", most);
  say(self,
      ngettext("It was integrated by the fourth-order Runge–Kutta method, in %s step per sample.",
               "It was integrated by the fourth-order Runge–Kutta method, in %s steps per sample.",
               most),
      steps);
}

static void say_model(const Writer *self) {
  const BscReport *report = self->report;
  const BscChain *chain = bsc_scenario_chain(report->scenario);
  const size_t states = report->scene->model->n_states;
  if (chain)
    say(self,
        ngettext("The system was modelled as %zu mass on a link to the ground, by the equations of "
                 "Section 1.",
                 "The system was modelled as a chain of %zu masses, by the equations of Section 1.",
                 chain->n_masses),
        chain->n_masses);
  else
    say(self,
        ngettext("The system was described by the model of Section 1, with %zu state.",
                 "The system was described by the model of Section 1, with %zu states.", states),
        states);
  if (bsc_model_structure(report->scene->model))
    say_reduction(self, bsc_model_structure(report->scene->model));
  else
    say_integration(self);
  const char *const holds[] = {
      [BSC_HOLD_ZERO] = _("Known inputs were held constant between samples."),
      [BSC_HOLD_LINEAR] = _("Known inputs were interpolated linearly between samples."),
      [BSC_HOLD_CUBIC] = _("Known inputs were interpolated by a cubic spline between samples.")};
  const BscSampling *sampling = &report->scene->dataset->timeline->sampling;
  if (sampling->n_inputs > 0 && !report->scene->model->discrete)
    say(self, "%s", holds[sampling->hold]);
}

static void say_record(const Writer *self) {
  const BscDataset *dataset = self->report->scene->dataset;
  const BscDataOptions *data = &self->report->options->data;
  const size_t rows = bsc_rows_present(&dataset->numbers, NULL, dataset->rows, NULL);
  g_autofree char *step = bsc_word_number(dataset->timeline->sampling.dt, 5, "s");
  g_autofree char *high = bsc_word_number(data->record.high_pass, 0, "Hz");
  g_autofree char *low = bsc_word_number(data->record.low_pass, 0, "Hz");
  if (data->simulated)
    say(self,
        _("The record was simulated, and the filters were given %zu samples of it, %s apart."),
        rows, step);
  else
    say(self, _("The filters were given %zu samples of the record, %s apart."), rows, step);
  if (data->record.high_pass > 0)
    say(self, _("The signals had been high-pass filtered at %s, with no phase shift."), high);
  if (data->record.low_pass > 0)
    say(self, _("The signals had been low-pass filtered at %s, with no phase shift."), low);
  if (data->record.decimate > 1)
    say(self, _("The record had been decimated by %zu, after a filter against aliasing."),
        data->record.decimate);
}

static void say_signals(const Writer *self) {
  const BscScenario *scenario = self->report->scenario;
  const BscSampling *sampling = &self->report->scene->dataset->timeline->sampling;
  g_autoptr(GString) known = g_string_new(NULL);
  for (size_t i = 0; i < sampling->n_inputs; i++)
    bsc_word_append(known, ", ", bsc_signal_symbol(scenario, sampling->inputs[i]));
  g_autofree char *measured = bsc_word_list(scenario, BSC_LIST_MEASURED);
  g_autofree char *held_out = bsc_word_list(scenario, BSC_LIST_HELD_OUT);
  g_autofree char *unknown = bsc_word_list(scenario, BSC_LIST_UNKNOWN);
  if (*measured)
    say(self, _("The filters observed %s."), measured);
  else
    say(self, "%s", _("No signal was observed, so the estimates are open-loop predictions."));
  if (known->len > 0)
    say(self, _("They took %s as known input."), known->str);
  if (*held_out)
    say(self, _("They never saw %s, against which the estimates were scored."), held_out);
  if (*unknown)
    say(self, _("Along with the states, they estimated %s."), unknown);
  say(self,
      _("Estimation was by sequential Bayesian inference [%zu], with the priors and noise "
        "variances of Section 3."),
      cite(self, BSC_WORK_TUTORIAL));
}

/* The data then count twice, in the prior's mean and in the likelihood. */
static void say_adoption(const Writer *self) {
  const char *filter = self->report->options->validation.adopted;
  if (filter && bsc_scenario_n_listed(self->report->scenario, BSC_LIST_UNKNOWN) > 0)
    say(self,
        _("The parameters’ prior means had been adopted from an earlier run of the filter “%s”."),
        filter);
}

static void say_gates(const Writer *self) {
  const BscScene *scene = self->report->scene;
  for (size_t f = 0; f < scene->n_tracks; f++) {
    const BscResult *result = scene->tracks[f].result;
    size_t gated = 0;
    for (size_t i = 0; i < result->n_innovations; i++)
      gated += result->innovations[i].gated;
    if (gated > 0)
      say(self,
          ngettext("An outlier gate kept %zu sample from %s.",
                   "An outlier gate kept %zu samples from %s.", gated),
          gated, bsc_filter_label(scene->scenario, f));
  }
}

static const struct {
  const char *type;
  BscWork work; /* or BSC_N_WORKS for none */
  const char *name;
} algorithms[] = {
    {"ukf", BSC_WORK_UNSCENTED, N_("an unscented Kalman filter")},
    {"ekf", BSC_N_WORKS, N_("an extended Kalman filter with Jacobians by central differences")},
    {"ckf", BSC_WORK_CUBATURE, N_("a cubature Kalman filter")},
    {"ghf", BSC_WORK_GAUSS_HERMITE, N_("a Gauss–Hermite filter")},
    {"pf", BSC_WORK_BOOTSTRAP, N_("a bootstrap particle filter")},
    {"mpf", BSC_WORK_TUTORIAL, N_("a particle filter with mutation")},
    {"sppf", BSC_WORK_SIGMA_POINT, N_("a sigma-point particle filter")},
    {"gmsppf", BSC_WORK_SIGMA_POINT, N_("a Gaussian-mixture sigma-point particle filter")},
    {"rbpf", BSC_WORK_RAO_BLACKWELL, N_("a Rao–Blackwellised particle filter")},
    {"dkf-ukf", BSC_WORK_DUAL,
     N_("a dual filter, with a Kalman filter for the inputs and an unscented one for the rest")},
    {"jis", BSC_WORK_JOINT_INPUT, N_("a joint input-state filter")},
};

static char *name_algorithm(const Writer *self, const BscFilterClass *class) {
  for (size_t i = 0; i < G_N_ELEMENTS(algorithms); i++)
    if (g_str_equal(algorithms[i].type, class->type))
      return algorithms[i].work == BSC_N_WORKS ? g_strdup(_(algorithms[i].name))
                                               : g_strdup_printf("%s [%zu]", _(algorithms[i].name),
                                                                 cite(self, algorithms[i].work));
  return g_strdup(_(class->title));
}

static void say_particles(const Writer *self, const BscFilterOptions *filter) {
  const char *const schemes[] = {[BSC_RESAMPLE_SYSTEMATIC] = _("systematic resampling"),
                                 [BSC_RESAMPLE_STRATIFIED] = _("stratified resampling"),
                                 [BSC_RESAMPLE_RESIDUAL] = _("residual resampling"),
                                 [BSC_RESAMPLE_MULTINOMIAL] = _("multinomial resampling")};
  g_autofree char *below = bsc_word_number(100 * filter->resample_below, 4, "%");
  g_autofree char *shrinkage = bsc_word_number(filter->shrinkage, 0, NULL);
  g_autofree char *jitter = bsc_word_number(filter->regularise, 0, NULL);
  g_autofree char *parameters = bsc_word_unknowns(self->report->scenario, BSC_ROLE_PARAMETER);
  if (!bsc_filter_class_has(filter->class, BSC_FILTER_RESAMPLING))
    say(self,
        ngettext("It fitted %zu particles with %zu Gaussian.",
                 "It fitted %zu particles with a mixture of %zu Gaussians.", filter->components),
        filter->particles, filter->components);
  else if (filter->resample_below == 0)
    say(self, _("It had %zu particles, and never resampled."), filter->particles);
  else
    say(self, _("It had %zu particles, with %s whenever their effective number fell below %s."),
        filter->particles, schemes[filter->resampling], below);
  if (bsc_filter_class_has(filter->class, BSC_FILTER_PROPOSALS))
    say(self,
        filter->proposal == BSC_PROPOSAL_PRINTED
            ? _("Its proposal was the one printed in [%zu].")
            : _("Unlike in [%zu], each particle’s proposal was conditional on its parent."),
        cite(self, BSC_WORK_TUTORIAL));
  if (filter->resample_below == 0)
    return;
  if (filter->shrinkage < 1 && *parameters)
    say(self, _("After resampling, its parameters were jittered with a shrinkage of %s [%zu]."),
        shrinkage, cite(self, BSC_WORK_SHRINKAGE));
  if (filter->regularise > 0)
    say(self, _("After resampling, it was regularised with a bandwidth of %s."), jitter);
  if (filter->moves > 0 && *parameters)
    say(self,
        _("Resampling was followed by Metropolis moves of the parameters [%zu], %zu at a time."),
        cite(self, BSC_WORK_MOVES), filter->moves);
}

static void say_rule(const Writer *self, const BscFilterOptions *filter) {
  const BscRuleOptions *rule = &filter->rule;
  g_autofree char *alpha = bsc_word_number(rule->alpha, 0, NULL);
  g_autofree char *beta = bsc_word_number(rule->beta, 0, NULL);
  g_autofree char *kappa = bsc_word_number(rule->kappa, 0, NULL);
  if (bsc_filter_class_has(filter->class, BSC_FILTER_INNER) && rule->kind != BSC_RULE_UNSCENTED)
    say(self, _("Its inner filter was of the kind “%s”."), _(bsc_rule_choices[rule->kind].label));
  if (bsc_filter_class_has(filter->class, BSC_FILTER_UNSCENTED) && rule->kind == BSC_RULE_UNSCENTED)
    say(self, _("Its sigma points had α = %s, β = %s and κ = %s."), alpha, beta, kappa);
  if (bsc_filter_class_has(filter->class, BSC_FILTER_GAUSS_HERMITE) &&
      rule->kind == BSC_RULE_GAUSS_HERMITE)
    say(self, _("Its quadrature was of order %zu."), rule->order);
}

static void say_filter(const Writer *self, const BscResult *result) {
  const BscFilterOptions *filter = bsc_scenario_filter(result->scenario, result->index);
  g_autofree char *algorithm = name_algorithm(self, result->class);
  say(self, _("%s was %s."), bsc_filter_label(result->scenario, result->index), algorithm);
  if (result->particles > 0)
    say_particles(self, filter);
  say_rule(self, filter);
  if (filter->process_mixture.count > 0 || filter->measurement_mixture.count > 0)
    say(self, "%s", _("Its noise was a mixture of Gaussians."));
  if (filter->matching != BSC_MATCH_NONE)
    say(self, _("It rescaled %s as it ran, by covariance matching over %zu samples."),
        filter->matching == BSC_MATCH_R ? "R" : "Q", filter->memory);
  if (filter->smoother == BSC_SMOOTH_WHOLE && !result->failure)
    say(self, _("Its estimates were also smoothed over the whole record [%zu]."),
        cite(self, BSC_WORK_SMOOTHER));
  if (filter->smoother == BSC_SMOOTH_FIXED_LAG && !result->failure)
    say(self, _("Its estimates were also smoothed [%zu], with a lag of %zu samples."),
        cite(self, BSC_WORK_SMOOTHER), filter->lag);
  if (result->failure)
    say(self, "%s", _("It diverged before the record’s end."));
}

void bsc_section_begin_methods(const BscReport *report) {
  const Writer writer = {report, report->methods};
  say_model(&writer);
  say_record(&writer);
  say_signals(&writer);
  say_adoption(&writer);
  for (size_t i = 0; i < report->scene->n_tracks; i++)
    say_filter(&writer, report->scene->tracks[i].result);
  say_gates(&writer);
}

void bsc_section_methods(const BscReport *report) {
  say(&(Writer){report, report->methods}, _("All was computed by Bayescope %s, with the seed %zu."),
      BSC_VERSION, report->options->seed);
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s", report->methods->str);
}
