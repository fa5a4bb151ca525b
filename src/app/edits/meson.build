app_sources += files(
  'data.c', 'edits.c', 'filters.c', 'system.c',
)
