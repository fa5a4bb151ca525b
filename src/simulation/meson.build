simulation_dep = declare_dependency(
  link_with: static_library('simulation',
    files(
      'excitation.c',
      'simulation-events.c',
      'simulation-file.c',
  'simulation-loads.c',
      'simulation-sensors.c',
      'simulation.c',
    ),
    c_args: source_args, dependencies: scenario_dep),
  dependencies: scenario_dep,
)
