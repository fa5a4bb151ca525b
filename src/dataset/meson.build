dataset_dep = declare_dependency(
  link_with: static_library('dataset',
    files(
      'absent.c',
      'columns.c',
      'dataset-table.c',
      'dataset.c',
      'import-outcome.c',
      'import-scenario.c',
      'import.c',
      'join.c',
      'prepare.c',
      'row-numbers.c',
      'survey.c',
    ),
    c_args: source_args, dependencies: simulation_dep),
  dependencies: simulation_dep,
)
