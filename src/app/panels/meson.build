app_sources += files(
  'heading.c', 'rows-masses.c',
  'button.c', 'control.c', 'data.c', 'field.c', 'filters.c', 'form.c', 'noise.c', 'option-list.c',
  'row.c', 'rows-frame.c', 'rows-pairs.c', 'rows-prior.c', 'rows-signals.c', 'rows-structure.c',
  'rows-text.c', 'rows.c', 'scenario.c', 'sensors.c', 'sidebar.c',
  'slider.c', 'system.c', 'toggle.c',
)
