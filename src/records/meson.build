records_deps = [base_dep]
records_lib = static_library('records',
  files('reader.c', 'record.c', 'table.c'),
  c_args: source_args, dependencies: records_deps,
)
records_dep = declare_dependency(link_with: records_lib, dependencies: records_deps)
