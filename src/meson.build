# A folder includes only folders above it; build-aux/lint reads the order from here.
subdir('base')
subdir('settings')
subdir('numerics')
subdir('models')
subdir('filters')
subdir('records')
subdir('experiment')
subdir('chart')
subdir('figures')
subdir('cli')
if get_option('gui')
  subdir('app')
endif
