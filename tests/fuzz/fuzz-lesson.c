/* A lesson, with the scenario of each of its steps. */
#include "fuzz/fuzz.h"
#include "teaching/lesson.h"

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscLesson) lesson = bsc_lesson_open(fuzz_file(data, size), &error);
  g_assert_true((lesson == NULL) == (error != NULL));
  return lesson != NULL;
}
