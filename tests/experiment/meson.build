unit_tests += {'name': 'scenario', 'sources': files('test-scenario.c'), 'deps': [trial_dep]}
