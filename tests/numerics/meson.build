unit_tests += {'name': 'numerics', 'sources': files('test-numerics.c'), 'deps': [numerics_dep]}
