lessons_dir = meson.project_source_root() / 'data' / 'lessons'
lessons_resource = gnome.compile_resources('lessons-resource',
  lessons_dir / 'lessons.gresource.xml', source_dir: lessons_dir, c_name: 'bsc_lessons')

teaching_sources = files(
  'events.c',
  'lesson-append.c',
  'lesson-changes.c',
  'lesson-check.c',
  'lesson-claims.c',
  'lesson-measure.c',
  'lesson-schema.c',
  'lesson-screen.c',
  'lesson-validate.c',
  'lesson.c',
  'placement.c',
  'stage-algorithm.c',
  'stage-cycle.c',
  'stage-finder.c',
  'stage-gain.c',
  'stage-smoothing.c',
  'stage-transform.c',
  'what-if.c',
)

teaching_dep = declare_dependency(
  link_with: static_library('teaching', teaching_sources, lessons_resource[1],
    link_whole: static_library('lessons', lessons_resource, dependencies: gio_dep),
    c_args: source_args, dependencies: analysis_dep),
  dependencies: analysis_dep,
)
