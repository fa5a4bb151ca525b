foreach name : ['identify', 'propose', 'equations-page']
  unit_tests += {
    'name': name, 'sources': files('test-' + name + '.c', 'shaken.c'), 'deps': [trial_dep, figures_dep],
  }
endforeach
unit_tests += {
  'name': 'modal-commands', 'sources': files('test-commands.c', 'shaken.c', '../cli/shell.c'),
  'deps': [trial_dep], 'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}
