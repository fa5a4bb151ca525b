foreach name : ['cli', 'guards', 'start', 'stream']
  unit_tests += {
    'name': name, 'sources': files('test-' + name + '.c', 'shell.c'), 'deps': [trial_dep],
    'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
  }
endforeach
