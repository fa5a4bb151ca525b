gtk_deps = [
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  dependency('epoxy', include_type: 'system'),
]

subdir('plot')

app_sources = files(
  'application.c',
  'commands.c',
  'document.c',
  'drop-down.c',
  'edits.c',
  'edits-data.c',
  'edits-filters.c',
  'edits-system.c',
  'panels/choice.c',
  'panels/control.c',
  'panels/data.c',
  'panels/field.c',
  'panels/filters.c',
  'panels/form.c',
  'panels/noise.c',
  'panels/row.c',
  'panels/rows.c',
  'panels/rows-signals.c',
  'panels/scenario.c',
  'panels/sensors.c',
  'panels/sidebar.c',
  'panels/slider.c',
  'panels/system.c',
  'resources.c',
  'window.c',
  'window-about.c',
  'window-files.c',
  'window-recovery.c',
  'window-switcher.c',
)
app_sources += files(
  'export-dialog.c',
  'export-tables.c',
  'export.c',
  'frame-task.c',
  'notices.c',
  'playback.c',
  'structure-drawing.c',
  'structure.c',
  'swatch.c',
  'timeline.c',
  'transport.c',
  'workspace.c',
  'views/compare.c',
  'views/diagnostics.c',
  'views/particles.c',
  'views/score-table.c',
  'views/states.c',
  'views/step.c',
  'views/step-text.c',
  'views/step-walk.c',
  'views/table.c',
  'views/unknowns.c',
  'views/view.c',
)
subdir('import')
subdir('teaching')
subdir('views/tuning')
app_deps = [teaching_dep, figures_dep, plot_dep]

app_resource = gnome.compile_resources('app-resource',
  meson.project_source_root() / 'resources' / 'app.gresource.xml',
  source_dir: meson.project_source_root(), c_name: 'bsc_app', extra_args: '--manual-register',
)
app_lib = static_library('app', app_sources, app_resource[1], compiled_schemas,
  link_with: static_library('app-resource', app_resource, dependencies: gio_dep),
  c_args: source_args, dependencies: app_deps,
)
app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)
bayescope = executable('bayescope', 'main.c',
  c_args: source_args, dependencies: app_dep, install: true,
)
