if get_option('gui')
  settings_schema = files(application_id + '.gschema.xml')
  # The uninstalled program finds this beside itself.
  compiled_schemas = gnome.compile_schemas(build_by_default: true, depend_files: settings_schema)
  install_data(settings_schema, install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')
  install_data(meson.project_source_root() / 'resources' / 'icons' / application_id + '.svg',
    install_dir: get_option('datadir') / 'icons' / 'hicolor' / 'scalable' / 'apps',
  )
  gnome.post_install(glib_compile_schemas: true)
endif
