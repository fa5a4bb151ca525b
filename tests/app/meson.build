drive_lib = static_library('drive', 'drive.c',
  dependencies: [plot_dep, m_dep], include_directories: test_includes, build_by_default: false,
)
drive_dep = declare_dependency(
  link_with: drive_lib, dependencies: [plot_dep, m_dep], include_directories: test_includes,
)

desk_dep = declare_dependency(
  link_with: static_library('desk', 'desk.c',
    dependencies: [app_dep, drive_dep], build_by_default: false,
  ),
  dependencies: [app_dep, drive_dep],
)

unit_tests += {'name': 'edits', 'sources': files('test-edits.c') + scratch_sources, 'deps': [app_dep]}
unit_tests += {'name': 'job', 'sources': files('test-job.c'), 'deps': [toolkit_dep]}
window_tests += [
  {'name': 'panels', 'sources': files('test-panels.c') + scratch_sources, 'deps': [desk_dep]},
  {
    'name': 'first-minute', 'sources': files('test-first-minute.c') + scratch_sources,
    'deps': [desk_dep],
  },
  {'name': 'focus', 'sources': files('test-focus.c'), 'deps': [desk_dep]},
  {'name': 'icons', 'sources': files('test-icons.c'), 'deps': [desk_dep]},
  {'name': 'reductions', 'sources': files('test-reductions.c') + scratch_sources, 'deps': [desk_dep]},
  {'name': 'reach', 'sources': files('test-reach.c'), 'deps': [desk_dep]},
  {'name': 'structures', 'sources': files('test-structures.c') + scratch_sources, 'deps': [desk_dep]},
  {'name': 'soak', 'sources': files('test-soak.c'), 'deps': [desk_dep]},
  {
    'name': 'window', 'sources': files('test-window.c') + scratch_sources, 'deps': [desk_dep],
    'depends': [bayescope, cli],
    'env': {'BSC_PROGRAM': bayescope.full_path(), 'BSC_CLI': cli.full_path()},
  },
]

benchmark('panels', find_program(meson.project_source_root() / 'build-aux' / 'with-display'),
  args: executable('bench-panels', meson.project_source_root() / 'tests/bench/bench-panels.c',
    dependencies: desk_dep, build_by_default: false,
  ),
  timeout: 300,
)

subdir('plot')
subdir('views')
subdir('tuning')
subdir('import')
subdir('teaching')

# Two folders deep, as the window's program is, so that it finds the same schemas and catalogues.
executable('photograph-class', 'teaching/photograph-class.c',
  dependencies: class_dep, include_directories: test_includes, build_by_default: false,
)
