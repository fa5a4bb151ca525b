/* Small files for the readers' tests. */
#pragma once

#include "base/scratch.h"
#include "records/reader.h"

/* Writes a file, of `size` bytes or else up to a NUL if that is -1, and reads it as a record. */
BscRecord *sample_read(const char *data, gssize size, const BscReadOptions *options,
                       GError **error);

/* Compares with a record written as "t=0 0.1|force[N]=1 nan". */
void assert_record(const BscRecord *record, const char *expected);

void assert_reads(const char *data, gssize size, const BscReadOptions *options,
                  const char *expected);
void assert_refused(const char *data, gssize size, const BscReadOptions *options, const char *part);
void assert_contains(const char *text, const char *part);
void assert_noted(const BscRecord *record, const char *part);
