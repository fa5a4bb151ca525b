window_tests += {
  'name': 'import-dialog',
  'sources': files('test-dialog.c'),
  'deps': [app_dep, drive_dep, trial_dep],
}
