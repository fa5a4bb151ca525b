foreach name, deps : {'delimited': [], 'formats': [matio_dep], 'record': []}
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
