plot_test_deps = [plot_dep, drive_dep, chart_samples_dep]
window_tests += {'name': 'plot', 'sources': files('test-plot.c'), 'deps': plot_test_deps}

bench_chart = executable('bench-chart', meson.project_source_root() / 'tests/bench/bench-chart.c',
  dependencies: plot_test_deps, build_by_default: false,
)
benchmark('chart', find_program(meson.project_source_root() / 'build-aux' / 'with-display'),
  args: [bench_chart], timeout: 300,
)
