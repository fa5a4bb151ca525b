window_tests += {
  'name': 'classroom', 'sources': files('test-classroom.c') + scratch_sources, 'deps': [desk_dep],
}
