# Each *-kernels.c file is built once for each of these levels; see simd.h.
simd_levels = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  avx2_args = ['-mavx2', '-mfma']
  simd_levels += {
    'avx2': avx2_args,
    'avx512': avx2_args + [
      '-mavx512f', '-mavx512dq', '-mavx512vl', '-mavx512bw', '-mprefer-vector-width=512',
    ],
  }
endif

numerics_deps = [base_dep, gsl_dep, dependency('threads')]
numerics_kernels = []
foreach level, flags : simd_levels
  # Clang takes many minutes to unroll a kernel that is instrumented for fuzzing.
  flags += ['-DBSC_LEVEL=' + level, get_option('fuzz') ? '-O0' : '-O3', '-fno-trapping-math']
  simd_levels += {level: flags}
  numerics_kernels += [
    static_library('elementary-' + level, 'elementary-kernels.c',
      c_args: source_args + flags, dependencies: numerics_deps),
    static_library('matrix-' + level, 'matrix-kernels.c',
      c_args: source_args + flags, dependencies: numerics_deps),
    static_library('packed-' + level, 'packed-kernels.c',
      c_args: source_args + flags, dependencies: numerics_deps),
    static_library('rotations-' + level, 'rotations-kernels.c',
      c_args: source_args + flags, dependencies: numerics_deps),
    static_library('random-' + level, 'random-kernels.c',
      c_args: source_args + flags + ['-ffp-contract=off'], dependencies: numerics_deps),
  ]
endforeach

# These are loaded when first needed (see base/library.h). SuiteSparse 5 has no pkg-config file.
arpack_dep = dependency('arpack', version: '>= 3.7', include_type: 'system')
cholmod_dep = dependency('CHOLMOD', required: false, method: 'pkg-config', include_type: 'system')
solver_args = []
solver_headers = [arpack_dep.partial_dependency(compile_args: true, includes: true)]
if cholmod_dep.found()
  solver_headers += cholmod_dep.partial_dependency(compile_args: true, includes: true)
else
  solver_args += ['-isystem', arpack_dep.get_variable('prefix') / 'include' / 'suitesparse']
endif
foreach name, dep : {'arpack': arpack_dep, 'cholmod': cholmod_dep.found() ? cholmod_dep : arpack_dep}
  file = run_command(library_name, dep.get_variable('libdir'), name, check: true).stdout().strip()
  solver_args += '-DBSC_@0@_LIBRARY="@1@"'.format(name.to_upper(), file)
endforeach
if not cc.has_header('arpack.h', dependencies: arpack_dep)
  solver_args += ['-isystem', arpack_dep.get_variable('prefix') / 'include' / 'arpack']
endif
sparse_lib = static_library('sparse',
  files(
    'eigenpairs.c', 'pencil.c', 'pencil-dense.c', 'pencil-lanczos.c', 'sparse.c', 'sparse-factor.c',
  ),
  c_args: source_args + solver_args, dependencies: numerics_deps + solver_headers,
)

numerics_dep = declare_dependency(
  link_with: static_library('numerics',
    files(
      'angle.c',
      'arena.c', 'butterworth.c', 'covariance.c', 'eigenvectors.c', 'elementary.c', 'lag.c',
      'matrix.c',
      'phi-functions.c', 'symmetric-eigen.c',
      'noise-floor.c', 'packed.c', 'pool.c', 'simd.c', 'spectrum.c', 'trace.c',
    ),
    c_args: source_args, dependencies: numerics_deps, link_whole: numerics_kernels + sparse_lib),
  dependencies: numerics_deps,
)
