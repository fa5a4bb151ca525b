app_sources += files(
  'automatic.c', 'job.c', 'knob-panel.c', 'knob-row.c', 'score-bar.c', 'sweeps.c', 'view.c',
)
