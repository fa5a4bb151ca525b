/* A target is linked with libFuzzer, or with replay.c to run its corpus as a test. */
#pragma once

#include <glib.h>
#include <stdint.h>

/* Returns whether the parser accepted the input. */
gboolean fuzz_target(const uint8_t *data, size_t size);

/* The path of a file in memory that holds the input, until the next call. */
const char *fuzz_file(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
