app_sources += files(
  'actions.c', 'dialog.c', 'frames.c', 'tables.c',
)
