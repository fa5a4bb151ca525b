# A folder includes only folders above it; build-aux/lint reads the order from here.
subdir('base')
subdir('records')
subdir('chart')
subdir('cli')
if get_option('gui')
  subdir('app')
endif
