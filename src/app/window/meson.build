app_sources += files(
  'about.c', 'files.c', 'recovery.c', 'switcher.c', 'window.c',
)
