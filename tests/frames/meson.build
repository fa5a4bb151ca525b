unit_tests += {
  'name': 'frames',
  'sources': files('test-frames.c', '../cli/shell.c'),
  'deps': [trial_dep, figures_dep],
  'depends': [cli],
  'env': {'BSC_CLI': cli.full_path()},
}
