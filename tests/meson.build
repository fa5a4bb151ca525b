test_includes = include_directories('.')
test_env = {
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'G_DEBUG': 'fatal-warnings',
  'LC_ALL': 'C.UTF-8',
}

# Each folder appends {name, sources, deps} entries; `depends` and `env` are optional.
# Those in window_tests get a display of their own.
unit_tests = []
window_tests = []

subdir('support')
subdir('base')
subdir('numerics')
subdir('models')
subdir('filters')
subdir('records')
subdir('scenario')
subdir('simulation')
subdir('dataset')
subdir('modal')
subdir('run')
subdir('tuning')
subdir('inference')
subdir('teaching')
subdir('homework')
subdir('chart')
subdir('figures')
subdir('report')
subdir('cli')
subdir('fatigue')
subdir('frames')
subdir('fuzz')
subdir('shipped')
if get_option('gui')
  subdir('app')
endif

with_display = find_program(meson.project_source_root() / 'build-aux' / 'with-display')
foreach suite, entries : {'unit': unit_tests, 'window': window_tests}
  foreach entry : entries
    program = executable('test-' + entry['name'], entry['sources'],
      dependencies: entry['deps'], include_directories: test_includes, build_by_default: false,
    )
    test(entry['name'], suite == 'window' ? with_display : program,
      args: suite == 'window' ? [program] : [],
      depends: entry.get('depends', []),
      env: test_env + entry.get('env', {}),
      protocol: 'tap', suite: suite, timeout: 900,
    )
  endforeach
endforeach
