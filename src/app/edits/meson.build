app_sources += files(
  'equations.c', 'model-type.c',
  'data.c', 'edits.c', 'filters.c', 'noise.c', 'parts.c',
  'placing.c', 'renumbering.c', 'simulated-noise.c',
  'structure.c', 'system.c',
)
