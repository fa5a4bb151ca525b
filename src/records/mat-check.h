/* libmatio checks neither that a level-5 file is whole nor its checksums, and believes each length
 * that it reads. On a damaged file it would return wrong numbers, or take gigabytes. */
#pragma once

#include "records/format.h"

enum { BSC_MAT_HEADER_SIZE = 128 };

/* The bytes that the variables of a file can hold, or 0 if it is damaged. */
size_t bsc_mat_sound_size(const BscSource *source);
