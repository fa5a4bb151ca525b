foreach name : ['file', 'number', 'text']
  unit_tests += {'name': name, 'sources': files('test-' + name + '.c'), 'deps': [base_dep]}
endforeach
