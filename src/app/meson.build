gtk_deps = [
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  dependency('epoxy', include_type: 'system'),
]

subdir('plot')

app_sources = files(
  'commands.c',
  'document.c',
  'edits.c',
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
  'views/particles.c',
  'views/score-table.c',
  'views/states.c',
  'views/table.c',
  'views/unknowns.c',
  'views/view.c',
)
subdir('import')
app_deps = [experiment_dep, figures_dep, plot_dep]

app_lib = static_library('app', app_sources, c_args: source_args, dependencies: app_deps)
app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)
bayescope = executable('bayescope', 'main.c',
  c_args: source_args, dependencies: app_dep, install: true,
)
