shader_dir = meson.project_source_root() / 'resources' / 'shaders'
shader_resources = gnome.compile_resources('shader-resources', shader_dir / 'shaders.gresource.xml',
  source_dir: shader_dir, c_name: 'bsc_shaders',
)
# Generated code does not meet the project's warnings.
shader_lib = static_library('shaders', shader_resources, dependencies: gio_dep)

plot_deps = [chart_dep, toolkit_dep]
plot_lib = static_library('plot',
  files(
    'actions.c', 'gl-painter.c', 'graphics-watch.c', 'handles.c', 'keys.c', 'menu.c', 'mesh.c', 'overlay.c', 'page.c', 'picture.c',
    'plot.c', 'pointer.c', 'renderer.c', 'text-node.c', 'zoom.c',
  ),
  shader_resources[1],
  c_args: source_args, dependencies: plot_deps, link_with: shader_lib,
)
plot_dep = declare_dependency(link_with: plot_lib, dependencies: plot_deps)
