spring_dep = declare_dependency(sources: files('spring.c'), dependencies: [trial_dep, figures_dep])

foreach name : ['sampler', 'posterior', 'ranking']
  unit_tests += {'name': name, 'sources': files('test-' + name + '.c'), 'deps': [spring_dep]}
endforeach

unit_tests += {
  'name': 'inference-commands', 'sources': files('test-commands.c', '../cli/shell.c'),
  'deps': [spring_dep], 'depends': [cli], 'env': {'BSC_CLI': cli.full_path()},
}

benchmark('infer',
  executable('bench-infer', '../bench/bench-infer.c',
    dependencies: spring_dep, include_directories: test_includes, build_by_default: false),
  timeout: 900, verbose: true,
)
