examples_dir = meson.project_source_root() / 'data' / 'examples'
examples_resource = gnome.compile_resources('examples-resource',
  examples_dir / 'examples.gresource.xml', source_dir: examples_dir, c_name: 'bsc_examples')

experiment_deps = [filters_dep, records_dep]
experiment_dep = declare_dependency(
  link_with: static_library('experiment',
    files(
      'cursor.c',
      'dataset.c',
      'diagnostics.c',
      'examples.c',
      'import-scenario.c',
      'import-signal.c',
      'import.c',
      'pass.c',
      'replay.c',
      'result.c',
      'runner.c',
      'scenario-check.c',
      'scenario-file.c',
      'scenario-system.c',
      'scenario.c',
      'schema.c',
      'scores.c',
      'simulation-events.c',
      'simulation-loads.c',
      'simulation.c',
      'spectrum.c',
      'startup.c',
      'study.c',
      'summary.c',
      'verdicts.c',
    ),
    examples_resource[1],
    link_whole: static_library('examples', examples_resource, dependencies: gio_dep),
    c_args: source_args, dependencies: experiment_deps),
  dependencies: experiment_deps,
)
