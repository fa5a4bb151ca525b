unit_tests += {
  'name': 'cli', 'sources': files('test-cli.c'), 'deps': [trial_dep],
  'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
