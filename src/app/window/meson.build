app_sources += files(
  'about.c', 'files.c', 'recent.c', 'recovery.c', 'restore.c', 'switcher.c', 'window.c',
)
