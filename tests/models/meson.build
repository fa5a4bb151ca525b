unit_tests += {'name': 'integration', 'sources': files('test-integration.c'), 'deps': [trial_dep]}
