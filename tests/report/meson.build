unit_tests += {
  'name': 'report', 'sources': files('test-report.c', '../cli/shell.c'), 'deps': [trial_dep, report_dep],
  'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
