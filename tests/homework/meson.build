unit_tests += {
  'name': 'homework', 'sources': files('test-homework.c', '../cli/shell.c'),
  'deps': [trial_dep, homework_dep], 'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
