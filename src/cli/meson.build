cli = executable('bayescope-cli',
  files(
    'bulletin.c',
    'convert.c',
    'cycles.c',
    'divergence.c',
    'examples.c',
    'fatigue.c',
    'findings.c',
    'infer.c',
    'invocation.c',
    'lesson.c',
    'main.c',
    'modes.c',
    'pipes.c',
    'plot-flags.c',
    'plot.c',
    'posterior.c',
    'prepare.c',
    'rank.c',
    'record-flags.c',
    'report.c',
    'run.c',
    'schema.c',
    'simulate.c',
    'stream.c',
    'study.c',
    'sweep.c',
    'terminal.c',
    'tune-flags.c',
    'tune-map.c',
    'tune.c',
  ),
  c_args: source_args, dependencies: [report_dep, teaching_dep], install: true,
)

# Both come from the program itself, so they cannot fall behind it.
if meson.can_run_host_binaries()
  custom_target(output: 'scenario.schema.json', command: [cli, 'schema'], capture: true,
    install: true, install_dir: package_data_dir)
  custom_target(output: 'bayescope-cli.1', capture: true,
    command: [python, meson.project_source_root() / 'build-aux' / 'man-page.py', cli],
    install: true, install_dir: get_option('mandir') / 'man1')
endif
