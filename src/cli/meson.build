cli = executable('bayescope-cli',
  files(
    'convert.c',
    'examples.c',
    'invocation.c',
    'main.c',
    'run.c',
    'simulate.c',
    'study.c',
    'terminal.c',
  ),
  c_args: source_args, dependencies: experiment_dep, install: true,
)
