unit_tests += {'name': 'stages', 'sources': files('test-stages.c'), 'deps': [trial_dep, figures_dep]}
