modal_dep = declare_dependency(
  link_with: static_library('modal',
    files(
      'along-run.c',
      'band.c',
      'fit.c',
      'identify.c',
      'match.c',
      'polish.c',
      'rate.c',
      'spectra.c',
      'stable-poles.c',
      'subspace.c',
    ),
    c_args: source_args, dependencies: dataset_dep),
  dependencies: dataset_dep,
)
