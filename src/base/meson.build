base_deps = [m_dep, gio_dep, dependency('gmodule-no-export-2.0', include_type: 'system')]
base_lib = static_library('base',
  files('error.c', 'file.c', 'memory.c', 'number.c', 'output.c', 'suggest.c', 'system.c', 'text.c'),
  files('library.c', 'stop.c'),
  c_args: source_args, include_directories: includes, dependencies: base_deps,
)
base_dep = declare_dependency(
  link_with: base_lib, include_directories: includes, dependencies: base_deps,
)
