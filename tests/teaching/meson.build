unit_tests += {'name': 'stages', 'sources': files('test-stages.c'), 'deps': [trial_dep, figures_dep]}
unit_tests += [
  {'name': 'lessons', 'sources': files('test-lessons.c'), 'deps': [trial_dep, teaching_dep, tuning_dep]},
  {'name': 'classroom-events', 'sources': files('test-events.c'), 'deps': [trial_dep, teaching_dep]},
]
unit_tests += {'name': 'what-if', 'sources': files('test-what-if.c'), 'deps': [trial_dep, figures_dep]}
unit_tests += {
  'name': 'lesson-append', 'sources': files('test-lesson-append.c'), 'deps': [trial_dep, teaching_dep],
}
