unit_tests += {'name': 'scenario', 'sources': files('test-scenario.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'dataset', 'sources': files('test-dataset.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'import', 'sources': files('test-import.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'simulation', 'sources': files('test-simulation.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'properties', 'sources': files('test-properties.c'), 'deps': [trial_dep]}
unit_tests += {
  'name': 'threads',
  'sources': files('test-threads.c'),
  'deps': [trial_dep, declare_dependency(link_args: '-Wl,--wrap=bsc_pool_for')],
}
unit_tests += {'name': 'runner', 'sources': files('test-runner.c'), 'deps': [trial_dep]}
