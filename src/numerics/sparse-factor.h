/* The Cholesky factor of a symmetric sparse matrix, by CHOLMOD, which is loaded on first use.
 * A factor belongs to one thread at a time. */
#pragma once

#include "numerics/sparse.h"

typedef struct BscFactor BscFactor;

/* A = R R', where R is a triangle with its rows in another order. If A is not positive definite to
 * working precision, returns NULL with no error, and sets `weak` to a degree of freedom at which
 * that showed. */
BscFactor *bsc_factor_new(const BscSparse *matrix, size_t *weak, GError **error);
void bsc_factor_free(BscFactor *factor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFactor, bsc_factor_free)

/* In place: x becomes inv(A) x, inv(R) x, and inv(R') x. */
void bsc_factor_solve(BscFactor *factor, double *x);
void bsc_factor_forward(BscFactor *factor, double *x);
void bsc_factor_backward(BscFactor *factor, double *x);

/* Accepts a symmetric matrix that is positive semi-definite, to the precision of its entries.
 * Otherwise names an entry or a degree of freedom. `name` is the matrix's in the message. */
gboolean bsc_sparse_check_definite(const BscSparse *matrix, const char *name, GError **error);

/* The part of that check which needs no factorisation: no negative entry on the diagonal. */
gboolean bsc_sparse_check_diagonal(const BscSparse *matrix, const char *name, GError **error);
