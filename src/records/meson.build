# These are loaded when first needed (see base/library.h), by the names that linking would record.
matio_dep = dependency('matio', version: '>= 1.5.20', include_type: 'system')
archive_dep = dependency('libarchive', version: '>= 3.4', include_type: 'system')
sndfile_dep = dependency('sndfile', version: '>= 1.0.28', include_type: 'system')
loaded_args = []
loaded_headers = []
foreach name, dep : {'archive': archive_dep, 'matio': matio_dep, 'sndfile': sndfile_dep}
  file = run_command(library_name, dep.get_variable('libdir'), name, check: true).stdout().strip()
  loaded_args += '-DBSC_@0@_LIBRARY="@1@"'.format(name.to_upper(), file)
  loaded_headers += dep.partial_dependency(compile_args: true, includes: true)
endforeach

records_deps = [numerics_dep]
records_lib = static_library('records',
  files(
    'at2.c', 'catman.c', 'cells.c', 'channels.c', 'delimited.c', 'dialect.c', 'format.c',
    'header.c', 'layout.c', 'lvm.c', 'mat.c', 'mat-check.c', 'npy.c', 'reader.c', 'record.c', 'rows.c', 'stamp.c',
    'table.c', 'time-column.c', 'uff.c', 'units.c',
  ) + files(
    'aside.c', 'cosmos.c', 'knet.c', 'labels.c', 'octave.c', 'pattern.c', 'preamble.c', 'prose.c',
    'repeats.c', 'sensors.c', 'serial-log.c', 'slist.c', 'time-name.c', 'uff-units.c',
    'variables.c', 'wrapped.c',
  ),
  files(
    'csmip.c', 'foreign.c', 'fortran.c', 'geonet.c', 'sac.c', 'sheets.c', 'smc.c',
    'tdms.c', 'tdms-file.c', 'tdms-scale.c', 'wav.c', 'xlsx.c', 'xlsx-book.c', 'xlsx-sheet.c', 'zip.c',
  ),
  files('feed.c', 'lines.c'),
  files(
    'dof-labels.c', 'grid.c', 'mat-file.c', 'matrix-dmig.c', 'matrix-file.c', 'matrix-format.c',
    'matrix-harwell.c', 'matrix-market.c', 'matrix-mat.c', 'matrix-numpy.c', 'matrix-octave.c',
    'matrix-table.c', 'mode-file.c', 'mode-format.c', 'mode-table.c', 'mode-universal.c',
  ),
  c_args: source_args + loaded_args,
  dependencies: records_deps + loaded_headers,
)
records_dep = declare_dependency(link_with: records_lib, dependencies: records_deps)
