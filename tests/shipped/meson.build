test('shipped', find_program('test-shipped.py'),
  args: cli, env: test_env, protocol: 'tap', suite: 'unit', timeout: 900,
)
unit_tests += {'name': 'version-1', 'sources': files('test-figures.c'), 'deps': [trial_dep, chart_dep]}
