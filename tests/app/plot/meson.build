plot_test_deps = [plot_dep, drive_dep, chart_samples_dep]
pixel_sources = files('stage.c', 'test-pixels.c')
window_tests += [
  {'name': 'plot', 'sources': files('stage.c', 'test-plot.c'), 'deps': plot_test_deps},
  {'name': 'plot-pixels', 'sources': pixel_sources, 'deps': plot_test_deps},
  {
    'name': 'plot-pixels-hidpi', 'sources': pixel_sources, 'deps': plot_test_deps,
    'env': {'GDK_SCALE': '2', 'GSK_RENDERER': 'opengl', 'GDK_DEBUG': 'gl-gles'},
  },
]

bench_chart = executable('bench-chart', meson.project_source_root() / 'tests/bench/bench-chart.c',
  dependencies: plot_test_deps, build_by_default: false,
)
benchmark('chart', find_program(meson.project_source_root() / 'build-aux' / 'with-display'),
  args: [bench_chart], timeout: 300,
)
