unit_tests += {
  'name': 'fatigue',
  'sources': files('test-fatigue.c', '../cli/shell.c'),
  'deps': [trial_dep, analysis_dep],
  'depends': [cli],
  'env': {'BSC_CLI': cli.full_path()},
}
