homework_dep = declare_dependency(
  link_with: static_library('homework',
    files(
      'assignment.c',
      'class-table.c',
      'documents.c',
      'hand-ins.c',
      'key.c',
      'mark-apart.c',
      'mark.c',
      'roster.c',
      'start.c',
    ),
    c_args: source_args, dependencies: analysis_dep),
  dependencies: analysis_dep,
)
