unit_tests += {'name': 'figures', 'sources': files('test-figures.c'), 'deps': [trial_dep, figures_dep]}
unit_tests += {
  'name': 'plot-command', 'sources': files('test-plot-command.c'), 'deps': [trial_dep, figures_dep],
  'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
unit_tests += {'name': 'journal', 'sources': files('test-journal.c'), 'deps': [trial_dep, figures_dep]}
