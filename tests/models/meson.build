unit_tests += {'name': 'integration', 'sources': files('test-integration.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'equations', 'sources': files('test-equations.c'), 'deps': [trial_dep]}
unit_tests += {'name': 'programs', 'sources': files('test-programs.c'), 'deps': [trial_dep]}
unit_tests += {
  'name': 'equation-faults', 'sources': files('test-equation-faults.c'), 'deps': [trial_dep],
}
unit_tests += {'name': 'links', 'sources': files('test-links.c'), 'deps': [trial_dep]}
foreach part : ['beams', 'sources', 'steps', 'stops']
  unit_tests += {
    'name': 'structure-' + part, 'sources': files('test-structure-' + part + '.c'), 'deps': [trial_dep],
  }
endforeach

benchmark('structure',
  executable('bench-structure', '../bench/bench-structure.c',
    dependencies: trial_dep, include_directories: test_includes, build_by_default: false),
  timeout: 300, verbose: true,
)

bench_equations = executable('bench-equations', '../bench/bench-equations.c',
  dependencies: trial_dep, include_directories: test_includes, build_by_default: false,
)
benchmark('equations', bench_equations, timeout: 300)
