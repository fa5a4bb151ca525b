if get_option('gui')
  settings_schema = files(application_id + '.gschema.xml')
  # The uninstalled program finds this beside itself.
  compiled_schemas = gnome.compile_schemas(build_by_default: true, depend_files: settings_schema)
  # Likewise, this tells it where the manual is.
  configure_file(input: 'manual-folder.in', output: 'manual-folder',
    configuration: {'FOLDER': meson.project_source_root() / 'docs'})
  install_data(settings_schema, install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')
  install_data(meson.project_source_root() / 'resources' / 'icons' / application_id + '.svg',
    install_dir: get_option('datadir') / 'icons' / 'hicolor' / 'scalable' / 'apps',
  )
  install_data(application_id + '.desktop', install_dir: get_option('datadir') / 'applications')
  install_data(application_id + '.metainfo.xml', install_dir: get_option('datadir') / 'metainfo')
  install_data(application_id + '.xml', install_dir: get_option('datadir') / 'mime' / 'packages')
  install_man('bayescope.1')
  gnome.post_install(
    glib_compile_schemas: true,
    update_desktop_database: find_program('update-desktop-database', required: false).found(),
    update_mime_database: find_program('update-mime-database', required: false).found(),
  )
endif

package_data_dir = get_option('datadir') / meson.project_name()
install_subdir('examples', install_dir: package_data_dir, exclude_files: 'examples.gresource.xml')
install_subdir('lessons', install_dir: package_data_dir, exclude_files: 'lessons.gresource.xml')
install_subdir(meson.project_source_root() / 'docs',
  install_dir: get_option('datadir') / 'doc' / meson.project_name(), strip_directory: true)
foreach program : get_option('gui') ? ['bayescope', 'bayescope-cli'] : ['bayescope-cli']
  install_data('bayescope-cli.bash',
    rename: program, install_dir: get_option('datadir') / 'bash-completion' / 'completions')
endforeach
