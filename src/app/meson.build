gtk_deps = [
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  dependency('epoxy', include_type: 'system'),
]

subdir('toolkit')
subdir('plot')

app_sources = files(
  'application.c', 'commands.c', 'document.c', 'equation-editor.c', 'notices.c', 'playback.c', 'resources.c',
  'chain-drawing.c', 'chain-strip.c', 'swatch.c', 'timeline.c', 'transport.c', 'workspace.c',
)
app_sources += files('paragraph.c', 'proposal-bar.c', 'scenario-job.c', 'timeline-marks.c')
subdir('edits')
subdir('export')
subdir('help')
subdir('import')
subdir('panels')
subdir('teaching')
subdir('views')
subdir('window')
app_deps = [teaching_dep, homework_dep, report_dep, plot_dep, dependency('md4c', include_type: 'system')]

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
