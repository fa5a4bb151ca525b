cli = executable('bayescope-cli',
  files(
    'convert.c',
    'examples.c',
    'invocation.c',
    'main.c',
    'plot.c',
    'run.c',
    'simulate.c',
    'study.c',
    'terminal.c',
  ),
  c_args: source_args, dependencies: figures_dep, install: true,
)
