unit_tests += {'name': 'numerics', 'sources': files('test-numerics.c'), 'deps': [numerics_dep]}
unit_tests += {'name': 'elementary', 'sources': files('test-elementary.c'), 'deps': [numerics_dep]}
unit_tests += {'name': 'signals', 'sources': files('test-signals.c'), 'deps': [numerics_dep]}
unit_tests += {'name': 'eigenpairs', 'sources': files('test-eigenpairs.c'), 'deps': [numerics_dep]}

benchmark('modes',
  executable('bench-modes', '../bench/bench-modes.c',
    dependencies: numerics_dep, include_directories: test_includes, build_by_default: false),
  timeout: 900, verbose: true,
)
