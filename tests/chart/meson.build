chart_samples_lib = static_library('chart-samples', 'samples.c',
  dependencies: chart_dep, include_directories: test_includes, build_by_default: false,
)
chart_samples_dep = declare_dependency(link_with: chart_samples_lib, dependencies: chart_dep)
