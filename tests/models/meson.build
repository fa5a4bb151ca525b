unit_tests += {'name': 'integration', 'sources': files('test-integration.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'equations', 'sources': files('test-equations.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'excitation', 'sources': files('test-excitation.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'links', 'sources': files('test-links.c'), 'deps': [trial_dep]}
