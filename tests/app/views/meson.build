workspace_deps = [app_dep, drive_dep]
