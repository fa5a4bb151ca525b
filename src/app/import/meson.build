app_sources += files(
  'dialog.c', 'form-show.c', 'form.c', 'lists.c', 'loading.c', 'preview.c',
)
