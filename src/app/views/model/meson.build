app_sources += files('animation.c', 'equations.c', 'modes.c', 'spectra.c', 'validate.c', 'view.c')
