app_sources += files(
  'actions.c', 'clipboard.c', 'dialog.c', 'embedding.c', 'frames.c', 'look.c', 'printout.c',
  'tables.c',
)
app_sources += files('table-chooser.c')
