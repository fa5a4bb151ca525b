app_sources += files(
  'actions.c', 'clipboard.c', 'dialog.c', 'frames.c', 'tables.c',
)
