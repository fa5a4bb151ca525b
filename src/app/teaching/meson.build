app_sources += files(
  'classroom.c', 'event-buttons.c', 'lesson-numbers.c', 'lesson-pane.c', 'lesson-player.c', 'lesson-ranking.c',
  'lesson-try.c', 'lesson-view.c', 'projector.c', 'remote.c',
)
app_sources += files('class-list.c', 'homework-dialog.c', 'marking-dialog.c')
app_sources += files('screen-controls.c', 'screen-restorer.c', 'screen.c', 'step-dialog.c')
