models_deps = [numerics_dep, setting_dep]
models_kernels = []
foreach level, flags : simd_levels
  models_kernels += static_library('models-' + level,
    files('chain-kernels.c', 'equations-kernels.c', 'evaluator-kernels.c'),
    c_args: source_args + flags, dependencies: models_deps)
endforeach

models_dep = declare_dependency(
  link_with: static_library('models',
    files(
      'chain.c',
      'correlation.c',
      'eigenmodes.c',
      'equations-diagnosis.c',
      'equations-graph.c',
      'equations-lowering.c',
      'equations-parser.c',
      'equations-program.c',
      'equations.c',
      'evaluator.c',
      'growth.c',
      'linear.c',
      'mixture.c',
      'model.c',
      'modes.c',
      'noise.c',
      'registry.c',
      'response.c',
      'sensor.c',
      'step.c',
      'substeps.c',
      'system.c',
    ),
    c_args: source_args, dependencies: models_deps, link_whole: models_kernels),
  dependencies: models_deps,
)
