/* The eigenvalues of a small symmetric matrix. */
#pragma once

#include <stddef.h>

/* They ascend, and row i of `vectors`, of length 1, belongs to value i. Overwrites the matrix. */
void bsc_symmetric_eigen(double *matrix, size_t size, double *values, double *vectors);
