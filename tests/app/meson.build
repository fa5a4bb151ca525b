drive_lib = static_library('drive', 'drive.c',
  dependencies: [gtk_deps, m_dep], include_directories: test_includes, build_by_default: false,
)
drive_dep = declare_dependency(
  link_with: drive_lib, dependencies: [gtk_deps, m_dep], include_directories: test_includes,
)

subdir('plot')
subdir('views')
subdir('tuning')
