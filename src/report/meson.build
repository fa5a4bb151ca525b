report_dep = declare_dependency(
  link_with: static_library('report',
    files(
      'data.c',
      'diagnostics.c',
      'estimates.c',
      'figures.c',
      'methods.c',
      'model.c',
      'paper-table.c',
      'paper.c',
      'references.c',
      'report.c',
      'settings.c',
      'wording.c',
    ),
    c_args: source_args, dependencies: figures_dep),
  dependencies: figures_dep,
)
