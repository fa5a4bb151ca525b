app_sources += files('manual.c', 'page.c', 'window.c')
