foreach name : ['allocation', 'closed-forms', 'conformance', 'jis', 'kalman', 'moves', 'observer', 'resample', 'sensors']
  unit_tests += {'name': name, 'sources': files('test-' + name + '.c'), 'deps': [trial_dep, tuning_dep]}
endforeach

benchmark('filters',
  executable('bench-filters', '../bench/bench-filters.c',
    dependencies: trial_dep, include_directories: test_includes, build_by_default: false),
  timeout: 900, verbose: true,
)
benchmark('kalman',
  executable('bench-kalman', '../bench/bench-kalman.c',
    dependencies: trial_dep, include_directories: test_includes, build_by_default: false),
  timeout: 900, verbose: true,
)
