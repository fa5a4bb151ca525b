/* What a structure is made of, within the section on the model. */
#include "models/structure/structure.h"
#include "figures/frame.h"
#include "report/section.h"

enum { MOST_MEMBERS = 60, MOST_MODES = 30 };

static void write_members(const BscReport *report, const BscFrameOptions *frame) {
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("llrrrrr", BSC_HEADS(_("Member"), _("Nodes"), BSC_ITALIC("E") " (Pa)",
                                               BSC_ITALIC("A") " (m²)", BSC_ITALIC("I") " (m⁴)",
                                               BSC_ITALIC("ρ") " (kg/m³)", _("Elements")));
  for (size_t i = 0; i < frame->members.count; i++) {
    const BscMemberOptions *member = &frame->members.items[i];
    const double numbers[] = {member->modulus, member->area, member->inertia, member->density};
    bsc_paper_table_take(table, g_strdup_printf("%zu", i + 1));
    bsc_paper_table_take(table, g_strdup_printf("%zu–%zu", member->nodes.start, member->nodes.end));
    for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++)
      bsc_paper_table_take(table, bsc_word_number(numbers[k], 4, NULL));
    bsc_paper_table_take(table, g_strdup_printf("%zu", member->elements));
  }
  bsc_paper_table(report->paper, table);
}

static void write_frame(const BscReport *report, const BscFrameOptions *frame) {
  g_autoptr(BscFrameDrawing) drawing = bsc_frame_drawing_new(report->scene->scenario);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  bsc_frame_put_rest(drawing, bsc_figure_add(figure, BSC_FRAME_CHART, 0, 0));
  bsc_paper_figure(
      report->paper, figure,
      _("The frame, with its supports, loads and sensors. The members’ numbers are in brackets."));
  if (frame->members.count <= MOST_MEMBERS)
    write_members(report, frame);
}

static void write_files(const BscReport *report, const BscStructureOptions *options) {
  const char *const files[][2] = {{"M", options->mass.file},
                                  {"K", options->stiffness.file},
                                  {"C", options->damping.file},
                                  {_("Modes"), options->shapes.file}};
  g_autoptr(BscPaperTable) table = bsc_paper_table_new("ll", NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
    if (files[i][1]) {
      bsc_paper_table_add(table, files[i][0]);
      bsc_paper_table_take(table, g_filename_display_basename(files[i][1]));
    }
  bsc_paper_table(report->paper, table);
}

void bsc_section_structure(const BscReport *report) {
  const BscStructure *structure = bsc_model_structure(report->scene->model);
  const BscStructureOptions *options = &structure->source.options;
  const BscBasis *basis = bsc_structure_basis(structure);
  g_autoptr(GString) frequencies = g_string_new(NULL);
  for (size_t i = 0; i < MIN(basis->n_modes, MOST_MODES); i++)
    bsc_word_append(frequencies, "; ", bsc_word_number(basis->omega[i] / (2 * G_PI), 4, NULL));
  bsc_paper_text(report->paper, BSC_TEXT_BODY,
                 _("A structure, reduced to its lowest modes. Degrees of freedom: %zu. Modes kept: "
                   "%zu. Shapes added for its parts and links: %zu. Frequencies in Hz: %s%s."),
                 basis->size, basis->n_modes, basis->count - basis->n_modes, frequencies->str,
                 basis->n_modes > MOST_MODES ? "; …" : "");
  if (options->has_frame)
    write_frame(report, &options->frame);
  else
    write_files(report, options);
}
