figures_deps = [tuning_dep, teaching_dep, chart_dep]
figures_lib = static_library('figures',
  files(
    'comparison.c',
    'curves.c',
    'density.c',
    'diagnostics.c',
    'loops.c',
    'particles.c',
    'scene.c',
    'signals.c',
    'stage-caption.c',
    'stage-density.c',
    'stage-frame.c',
    'stage-likelihood.c',
    'stage-plane.c',
    'stage-staircase.c',
    'stages.c',
    'symbol.c',
    'tuning.c',
  ),
  c_args: source_args, dependencies: figures_deps,
)
figures_dep = declare_dependency(link_with: figures_lib, dependencies: figures_deps)
