class_dep = declare_dependency(sources: files('class.c'), dependencies: desk_dep)
window_tests += {
  'name': 'classroom', 'sources': files('test-classroom.c') + scratch_sources, 'deps': [class_dep],
}

window_tests += {
  'name': 'homework-dialogs', 'sources': files('test-homework-dialogs.c') + scratch_sources,
  'deps': [desk_dep], 'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
window_tests += {
  'name': 'saved-steps', 'sources': files('test-saved-steps.c') + scratch_sources, 'deps': [class_dep],
}
