# What GTK lacks. Nothing here knows of scenarios or charts.
toolkit_deps = [base_dep, gtk_deps]
toolkit_lib = static_library('toolkit',
  files(
    'actions.c', 'box-layout.c', 'chooser.c', 'dialog.c', 'drop-down.c', 'fit-box.c', 'focus.c', 'frame-task.c', 'job.c', 'snug-scroller.c', 'widgets.c',
  ),
  c_args: source_args, dependencies: toolkit_deps,
)
toolkit_dep = declare_dependency(link_with: toolkit_lib, dependencies: toolkit_deps)
