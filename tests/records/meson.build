sample_zip_dep = declare_dependency(sources: files('sample-zip.c'), dependencies: archive_dep)

foreach name, deps : {'delimited': [], 'formats': [matio_dep], 'record': []} + {
  'foreign': [], 'instruments': [], 'strong-motion': [], 'tdms': [], 'wav': [],
  'xlsx': [sample_zip_dep], 'matrices': [],
}
  unit_tests += {
    'name': name,
    'sources': files('test-' + name + '.c', 'sample.c') + scratch_sources,
    'deps': [records_dep] + deps,
  }
endforeach

bench_records = executable('bench-records', '../bench/bench-records.c',
  dependencies: records_dep, build_by_default: false,
)
benchmark('records', bench_records, timeout: 300)
