examples_dir = meson.project_source_root() / 'data' / 'examples'
examples_resource = gnome.compile_resources('examples-resource',
  examples_dir / 'examples.gresource.xml', source_dir: examples_dir, c_name: 'bsc_examples')

scenario_deps = [filters_dep, records_dep, settings_dep]
scenario_dep = declare_dependency(
  link_with: static_library('scenario',
    files(
      'cautions.c',
      'correlation-check.c',
      'data-settings.c',
      'difference.c',
      'examples.c',
      'families.c',
      'fatigue-settings.c',
      'figure-settings.c',
      'load-settings.c',
      'noise-check.c',
      'pins.c',
      'parameter-place.c',
      'scenario-check.c',
      'scenario-file.c',
      'scenario-make.c',
      'scenario-system.c',
      'scenario.c',
      'schema.c',
      'signal-check.c',
      'simulation-settings.c',
      'stand-in.c',
      'structure-cautions.c',
      'timeline.c',
      'unready.c',
    ),
    examples_resource[1],
    link_whole: static_library('examples', examples_resource, dependencies: gio_dep),
    c_args: source_args, dependencies: scenario_deps),
  dependencies: scenario_deps,
)
