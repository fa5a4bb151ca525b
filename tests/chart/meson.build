chart_samples_lib = static_library('chart-samples', 'samples.c',
  dependencies: chart_dep, include_directories: test_includes, build_by_default: false,
)
chart_samples_dep = declare_dependency(link_with: chart_samples_lib, dependencies: chart_dep)

foreach name : ['axes', 'drawing', 'export', 'formula']
  unit_tests += {
    'name': 'chart-' + name, 'sources': files(f'test-@name@.c') + scratch_sources,
    'deps': [chart_samples_dep],
  }
endforeach
