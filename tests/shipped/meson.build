test('shipped', find_program('test-shipped.py'),
  args: cli, env: test_env, protocol: 'tap', suite: 'unit', timeout: 900,
)
