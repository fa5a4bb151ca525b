/* A frame cut into short straight pieces for drawing, and how each moves and strains. */
#pragma once

#include "models/structure/structure.h"
#include "scenario/spots.h"

/* Each has a row over the coordinates: the modal ones, and with the static correction then the
 * loads. The faces are those to the member's left and right. */
typedef enum {
  BSC_PIECE_FROM_X,
  BSC_PIECE_FROM_Y,
  BSC_PIECE_TO_X,
  BSC_PIECE_TO_Y,
  BSC_PIECE_LEFT_STRAIN,
  BSC_PIECE_RIGHT_STRAIN,
  BSC_N_PIECE_PARTS,
} BscPiecePart;

typedef struct {
  const BscStructure *structure; /* borrowed */
  const BscFrameOptions *frame;
  size_t count, n;
  BscNodeOptions low, high; /* the corners of the frame at rest */
  double size;              /* the longer side of that box */
  BscSpot *middles;
  double *shares;                  /* of each piece in its member */
  double *rest[BSC_N_PIECE_PARTS]; /* by piece; the strains are 0 */
  double *rows[BSC_N_PIECE_PARTS]; /* by piece, then by coordinate */
  BscArena *arena;
} BscFramePieces;

/* Of a frame that has been prepared. */
BscFramePieces *bsc_frame_pieces_new(const BscStructure *structure);
void bsc_frame_pieces_free(BscFramePieces *pieces);

size_t bsc_frame_pieces_signal(const BscFramePieces *pieces, size_t coordinate);

/* out = one part of each piece at rest, plus `factor` times what the coordinates add. */
void bsc_frame_pieces_apply(const BscFramePieces *pieces, BscPiecePart part, const double *q,
                            double factor, double *out);

/* The same for any one spot. `q` may be NULL. */
BscNodeOptions bsc_frame_pieces_move(const BscFramePieces *pieces, BscSpot spot, const double *q,
                                     double factor);

/* The spot that is nearest to a point once the frame has moved so. Returns how far that is. */
double bsc_frame_pieces_find(const BscFramePieces *pieces, const double *q, double factor,
                             BscNodeOptions point, BscSpot *spot);

/* The deviation of a part under a covariance of the coordinates. */
void bsc_frame_pieces_doubt(const BscFramePieces *pieces, BscPiecePart part,
                            const double *covariance, double *out);

typedef struct {
  double motion, strain;
} BscFrameReach;

/* Raises each to the largest that the coordinates give. */
void bsc_frame_pieces_widen(const BscFramePieces *pieces, const double *q, BscFrameReach *reach);
