app_sources += files(
  'examples.c',
  'about.c', 'files.c', 'recent.c', 'recovery.c', 'restore.c', 'structure-dialog.c', 'switcher.c', 'window.c',
)
