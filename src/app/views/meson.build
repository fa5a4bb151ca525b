app_sources += files(
  'adopt-button.c',
  'choice.c', 'compare.c', 'diagnostics.c', 'fatigue-pane.c', 'particles.c', 'score-table.c', 'states.c',
  'number-strip.c', 'step-actions.c', 'step-drag.c', 'step-text.c', 'step-walk.c', 'step.c', 'structure-pane.c', 'structure-table.c', 'table.c', 'unknowns.c', 'view.c',
)
subdir('model')
app_sources += files(
  'findings.c', 'job-pane.c', 'pin-files.c', 'pin-list.c', 'posterior-pane.c', 'ranking-pane.c',
  'sweep-pane.c',
)
subdir('tuning')
