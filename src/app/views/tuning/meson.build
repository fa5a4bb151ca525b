app_sources += files(
  'automatic.c', 'filter-choice.c', 'job.c', 'knob-panel.c', 'knob-row.c', 'score-bar.c',
  'sweeps.c', 'view.c',
)
