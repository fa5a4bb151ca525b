chart_deps = [
  base_dep, records_dep, gsl_dep,
  dependency('pangocairo', version: '>= 1.50', include_type: 'system'),
  dependency('cairo-pdf', version: '>= 1.16', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
]
chart_lib = static_library('chart',
  files(
    'autoscale.c', 'canvas.c', 'captions.c', 'error-panel.c', 'inset.c',
    'chart.c', 'damage.c', 'decimate.c', 'draw-axes.c', 'draw-names.c',
    'draw-shaded.c', 'draw-shapes.c',
    'draw-signals.c', 'draw.c', 'export.c', 'figure.c', 'heat-map.c', 'label.c', 'layer.c',
    'layout.c', 'legend.c', 'metadata.c', 'painter-cairo.c', 'painter-svg.c', 'path.c', 'pyramid.c',
    'readout.c', 'scale.c', 'series.c', 'theme.c', 'ticks.c', 'typesetter.c', 'view-state.c',
    'visible-table.c',
  ),
  files('formula.c', 'prose.c'),
  c_args: source_args, dependencies: chart_deps,
)
chart_dep = declare_dependency(link_with: chart_lib, dependencies: chart_deps)
