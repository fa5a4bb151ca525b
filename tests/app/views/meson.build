workspace_deps = [app_dep, drive_dep]
window_tests += {
  'name': 'views', 'sources': files('stage.c', 'test-views.c') + scratch_sources,
  'deps': workspace_deps,
  # As bsc_spare_address_space would, had the limit that one test sets been there at the start.
  'env': {'MALLOC_ARENA_MAX': '1'},
}

bench_window = executable('bench-window',
  'stage.c', meson.project_source_root() / 'tests/bench/bench-window.c',
  dependencies: workspace_deps, build_by_default: false,
)
foreach part : ['playing', 'panning', 'memory']
  benchmark('window-' + part, find_program(meson.project_source_root() / 'build-aux' / 'with-display'),
    args: [bench_window, part], timeout: 900,
  )
endforeach
window_tests += {'name': 'step', 'sources': files('test-step.c'), 'deps': [app_dep, drive_dep, trial_dep]}
window_tests += {
  'name': 'export-dialog', 'sources': files('stage.c', 'test-export-dialog.c') + scratch_sources,
  'deps': workspace_deps, 'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
window_tests += {
  'name': 'inference-views', 'sources': files('stage.c', 'test-inference.c') + scratch_sources,
  'deps': workspace_deps,
}
window_tests += {'name': 'model-view', 'sources': files('stage.c', 'test-model.c'), 'deps': workspace_deps}
