filters_kernels = []
foreach level, flags : simd_levels
  filters_kernels += static_library('filters-' + level,
    files('bank-kernels.c', 'weights-kernels.c'),
    c_args: source_args + flags, dependencies: models_dep)
endforeach

filters_dep = declare_dependency(
  link_with: static_library('filters',
    files(
      'bank.c',
      'cloud.c',
      'dkf-ukf.c',
      'filter.c',
      'gaussian-mixture.c',
      'gaussian.c',
      'gmsppf.c',
      'innovation.c',
      'marginal.c',
      'matching.c',
      'mpf.c',
      'pf.c',
      'rbpf.c',
      'registry.c',
      'resample.c',
      'rule.c',
      'smoother.c',
      'sppf.c',
      'stage.c',
      'swarm-noise.c',
      'swarm-select.c',
      'swarm-sums.c',
      'swarm.c',
      'ukf.c',
      'weights.c',
    ),
    c_args: source_args, dependencies: models_dep, link_whole: filters_kernels),
  dependencies: models_dep,
)
