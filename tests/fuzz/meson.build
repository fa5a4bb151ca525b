# With -Dfuzz=true and clang these are libFuzzer programs too; see build-aux/fuzz.
foreach name, dep : {
  'expression': analysis_dep,
  'figure': [analysis_dep, chart_dep],
  'homework': homework_dep,
  'lesson': teaching_dep,
  'mat': analysis_dep,
  'matrix': analysis_dep,
  'modes': analysis_dep,
  'record': analysis_dep,
  'scenario': analysis_dep,
  'stream': analysis_dep,
  'xlsx': [analysis_dep, sample_zip_dep],
}
  sources = files('fuzz.c', 'fuzz-' + name + '.c')
  unit_tests += {
    'name': 'corpus-' + name, 'sources': sources + files('replay.c'), 'deps': dep,
    'env': {'BSC_CORPUS': meson.current_source_dir() / 'corpus' / name},
  }
  if get_option('fuzz')
    executable('fuzz-' + name, sources,
      dependencies: dep, include_directories: test_includes, link_args: '-fsanitize=fuzzer')
  endif
endforeach
