/* The Data panel: a simulation, or a file and how to read it. */
#include "app/panels/panels.h"

#include "app/panels/rows-pairs.h"

/* Last in the panel, so that no row moves when one comes or goes. */
static void notes(BscForm *form, const BscPanelFacts *facts) {
  bsc_form_card(form, "notes");
  if (facts->refusal)
    bsc_form_row(
        form, (BscRow){"refusal", BSC_ROW_WARNING, bsc_rows_escape(form, facts->refusal->message)});
  const GPtrArray *texts = facts->dataset ? facts->dataset->notes : NULL;
  for (guint i = 0; texts && i < texts->len; i++)
    bsc_form_row(form, (BscRow){bsc_form_printf(form, "note %u", i), BSC_ROW_WARNING,
                                bsc_rows_escape(form, texts->pdata[i])});
}

static void row_range(BscForm *form, const char *list, const char *first_title,
                      const char *end_title, const char *placeholder) {
  const char *end_path = bsc_form_printf(form, "%s.1", list);
  BscRow first = bsc_rows_describe(form, bsc_form_printf(form, "%s.0", list)),
         end = bsc_rows_describe(form, end_path);
  first.title = first_title;
  first.help = _("Counted from 0");
  first.controls[0].drafts = !bsc_form_value(form, end_path).node;
  end.title = end_title;
  end.help = _("The one after the last that is used");
  end.controls[0].placeholder = placeholder;
  first.controls[0].edit = end.controls[0].edit = bsc_edit_row_range;
  bsc_form_row(form, first);
  bsc_form_row(form, end);
}

static void used_rows(BscForm *form) {
  row_range(form, "data.rows", _("First row"), _("End row"), C_("rows", "All"));
}

static void validation(BscForm *form) {
  const BscSetting *setting = bsc_form_value(form, "validation").setting;
  if (!bsc_form_open(form,
                     (BscRow){"validation", .title = _(setting->label), .help = _(setting->help)}))
    return;
  row_range(form, "validation.rows", _("First row"), _("End row"), C_("default", "Auto"));
  bsc_rows_members(form, "validation",
                   bsc_form_value(form, "data.simulate").node ? "rows seen" : "rows seen seed");
  row_range(form, "validation.seen", _("First row seen"), _("End row seen"), _("Off"));
  bsc_form_close(form);
}

static void filtering(BscForm *form) {
  bsc_rows_setting(form, "data.high_pass");
  bsc_rows_setting(form, "data.low_pass");
  bsc_rows_setting(form, "data.decimate");
}

static void simulation(BscForm *form, const BscPanelFacts *facts) {
  static const char *const first[] = {"data.simulate.dt", "data.simulate.duration",
                                      "data.simulate.noise", "data.simulate.seed"};
  bsc_form_row(form, (BscRow){"source", .title = _("Simulated"),
                              .controls = {{BSC_CONTROL_FILE, "data.file", bsc_edit_source,
                                            _("Read a record from a file"), _("Import…"),
                                            .action = "win.import"}}});
  for (size_t i = 0; i < G_N_ELEMENTS(first); i++) {
    BscRow row = bsc_rows_describe(form, first[i]);
    if (g_str_has_suffix(first[i], ".seed"))
      row.controls[0].placeholder =
          bsc_rows_number(form, bsc_value_number(bsc_form_value(form, "seed"), ""));
    bsc_form_row(form, row);
  }
  bsc_rows_heading(form, "data.simulate.excitation");
  bsc_rows_items(form, "data.simulate.excitation");
  bsc_form_row(form, (BscRow){"truth", BSC_ROW_HEADING, _("The truth"),
                              .help = _("How it differs from what the filters assume")});
  bsc_rows_members(form, "data.simulate",
                   "dt duration noise seed excitation correlation noise_range process_mixture "
                   "measurement_mixture modes");
  if (bsc_form_value(form, "model.modes").setting)
    bsc_rows_setting(form, "data.simulate.modes");
  if (bsc_form_open(form, (BscRow){"true noise", .title = _("Shape of the true noise"),
                                   .help = _("Correlated, uneven, or a mixture")})) {
    bsc_rows_correlations(form, "data.simulate.correlation");
    bsc_rows_setting(form, "data.simulate.noise_range");
    bsc_rows_setting(form, "data.simulate.process_mixture");
    bsc_rows_setting(form, "data.simulate.measurement_mixture");
    bsc_form_close(form);
  }
  bsc_form_card(form, "reading");
  if (bsc_form_open(form, (BscRow){"reading", .title = _("Reading the record"),
                                   .help = _("Crop, rescale or reassign the simulated signals")})) {
    bsc_rows_setting(form, "data.columns");
    used_rows(form);
    filtering(form);
    bsc_form_close(form);
  }
  validation(form);
  notes(form, facts);
}

static void file(BscForm *form, const BscPanelFacts *facts) {
  BscRow row = bsc_rows_describe(form, "data.file");
  row.help = NULL;
  row.controls[1] = (BscControl){BSC_CONTROL_NONE};
  bsc_form_row(form, row);
  bsc_form_row(form, (BscRow){"import", .title = _("Columns and units"),
                              .controls = {{BSC_CONTROL_FILE, "data.file", bsc_edit_source,
                                            _("Change how the record is imported"), _("Import…"),
                                            .action = "win.import"}}});
  bsc_form_row(form, (BscRow){"source", .title = _("From a file"),
                              .controls = {{BSC_CONTROL_BUTTON, "data.simulate", bsc_edit_source,
                                            _("Simulate the record instead"), _("Simulate")}}});
  bsc_rows_setting(form, "data.dt");
  used_rows(form);
  bsc_rows_heading(form, "data.columns");
  bsc_rows_entries(form, "data.columns");
  bsc_form_card(form, "reading");
  if (bsc_form_open(form, (BscRow){"preparing", .title = _("Preparing the record"),
                                   .help = _("Joining files, filtering and decimation")})) {
    bsc_rows_setting(form, "data.join");
    filtering(form);
    bsc_form_close(form);
  }
  if (bsc_form_open(form, (BscRow){"format", .title = _("File format"),
                                   .help = _("For what is not detected correctly")})) {
    bsc_rows_members(form, "data",
                     "file simulate dt rows columns join high_pass low_pass decimate");
    bsc_form_close(form);
  }
  validation(form);
  notes(form, facts);
}

gboolean bsc_panel_data(BscForm *form, const BscPanelFacts *facts) {
  const char *path = bsc_value_text(bsc_form_value(form, "data.file"), "");
  const char *summary =
      path ? bsc_rows_escape(form, bsc_form_take(form, g_filename_display_basename(path)))
           : bsc_form_printf(form, _("Simulated, %g s"),
                             bsc_value_number(bsc_form_value(form, "data.simulate.duration"), ""));
  if (!bsc_form_panel(form, (BscRow){"data", .title = _("Data"), .detail = summary}))
    return FALSE;
  (path ? file : simulation)(form, facts);
  return TRUE;
}
