#include "figures/frame-pieces.h"

#include <gsl/gsl_cblas.h>
#include <math.h>

/* Enough for a smooth curve and an even shade. */
enum { PIECES = 160 };

static size_t count_pieces(const BscFrameOptions *frame, size_t member, double total) {
  if (frame->members.items[member].inertia == 0)
    return 1;
  return (size_t)ceil(PIECES * bsc_member_length(frame, member) / total);
}

static size_t count_corrected(const BscStructure *structure) {
  return structure->source.options.static_correction ? structure->source.options.inputs.count : 0;
}

static void fill_row(const BscStructure *structure, BscMeshRow quantity, double *row) {
  bsc_structure_row(structure, &quantity, row);
  for (size_t i = 0; i < count_corrected(structure); i++) {
    const double *residual = structure->reduction->loads[i]->residual;
    row[structure->n + i] =
        residual ? bsc_mesh_row_apply(bsc_structure_mesh(structure), &quantity, residual) : 0;
  }
}

static void motion_row(const BscStructure *structure, BscSpot spot, BscDirection direction,
                       double *row) {
  fill_row(structure,
           bsc_mesh_motion(bsc_structure_mesh(structure), spot.member, spot.position, direction),
           row);
}

static void add_piece(BscFramePieces *self, size_t piece, size_t member, double from, double to) {
  const size_t row = piece * self->n;
  for (size_t end = 0; end < 2; end++) {
    const BscSpot spot = {member, end ? to : from};
    const BscPiecePart x = end ? BSC_PIECE_TO_X : BSC_PIECE_FROM_X, y = x + 1;
    const BscNodeOptions point = bsc_spot_point(self->frame, spot);
    self->rest[x][piece] = point.x;
    self->rest[y][piece] = point.y;
    motion_row(self->structure, spot, BSC_ALONG_X, self->rows[x] + row);
    motion_row(self->structure, spot, BSC_ALONG_Y, self->rows[y] + row);
    self->low = (BscNodeOptions){fmin(self->low.x, point.x), fmin(self->low.y, point.y)};
    self->high = (BscNodeOptions){fmax(self->high.x, point.x), fmax(self->high.y, point.y)};
  }
  const double fibre = bsc_member_fibre(&self->frame->members.items[member]);
  self->middles[piece] = (BscSpot){member, (from + to) / 2};
  self->shares[piece] = to - from;
  for (BscPiecePart face = BSC_PIECE_LEFT_STRAIN; face <= BSC_PIECE_RIGHT_STRAIN; face++)
    fill_row(self->structure,
             bsc_mesh_strain(bsc_structure_mesh(self->structure), member, (from + to) / 2,
                             face == BSC_PIECE_LEFT_STRAIN ? fibre : -fibre),
             self->rows[face] + row);
}

BscFramePieces *bsc_frame_pieces_new(const BscStructure *structure) {
  const BscFrameOptions *frame = &structure->source.options.frame;
  BscArena *arena = bsc_arena_new();
  BscFramePieces *self = BSC_NEW(arena, BscFramePieces, 1);
  *self = (BscFramePieces){structure,
                           frame,
                           0,
                           structure->n + count_corrected(structure),
                           {INFINITY, INFINITY},
                           {-INFINITY, -INFINITY},
                           .arena = arena};
  double total = 0;
  for (size_t member = 0; member < frame->members.count; member++)
    total += bsc_member_length(frame, member);
  for (size_t member = 0; member < frame->members.count; member++)
    self->count += count_pieces(frame, member, total);
  self->middles = BSC_NEW(arena, BscSpot, self->count);
  self->shares = BSC_NEW(arena, double, self->count);
  for (BscPiecePart part = 0; part < BSC_N_PIECE_PARTS; part++) {
    self->rest[part] = BSC_NEW(arena, double, self->count);
    self->rows[part] = BSC_NEW(arena, double, (self->count * self->n));
  }
  for (size_t member = 0, piece = 0; member < frame->members.count; member++)
    for (size_t i = 0, count = count_pieces(frame, member, total); i < count; i++)
      add_piece(self, piece++, member, (double)i / (double)count, (double)(i + 1) / (double)count);
  self->size = fmax(self->high.x - self->low.x, self->high.y - self->low.y);
  return self;
}

void bsc_frame_pieces_free(BscFramePieces *pieces) {
  bsc_arena_free(pieces->arena);
}

size_t bsc_frame_pieces_signal(const BscFramePieces *pieces, size_t coordinate) {
  const BscStructure *structure = pieces->structure;
  return coordinate < structure->n ? coordinate
                                   : structure->first_input + coordinate - structure->n;
}

static double dot(const double *a, const double *b, size_t n) {
  return cblas_ddot((int)n, a, 1, b, 1);
}

static double part_of(const BscFramePieces *pieces, BscPiecePart part, size_t piece,
                      const double *q) {
  return dot(pieces->rows[part] + piece * pieces->n, q, pieces->n);
}

void bsc_frame_pieces_apply(const BscFramePieces *pieces, BscPiecePart part, const double *q,
                            double factor, double *out) {
  for (size_t i = 0; i < pieces->count; i++)
    out[i] = pieces->rest[part][i] + factor * part_of(pieces, part, i, q);
}

BscNodeOptions bsc_frame_pieces_move(const BscFramePieces *pieces, BscSpot spot, const double *q,
                                     double factor) {
  BscNodeOptions point = bsc_spot_point(pieces->frame, spot);
  if (!q)
    return point;
  g_autofree double *row = g_new(double, pieces->n);
  motion_row(pieces->structure, spot, BSC_ALONG_X, row);
  point.x += factor * dot(row, q, pieces->n);
  motion_row(pieces->structure, spot, BSC_ALONG_Y, row);
  point.y += factor * dot(row, q, pieces->n);
  return point;
}

double bsc_frame_pieces_find(const BscFramePieces *pieces, const double *q, double factor,
                             BscNodeOptions point, BscSpot *spot) {
  double least = INFINITY;
  *spot = pieces->middles[0];
  for (size_t i = 0; i < pieces->count; i++) {
    double ends[BSC_PIECE_LEFT_STRAIN];
    for (BscPiecePart part = 0; part < BSC_PIECE_LEFT_STRAIN; part++)
      ends[part] = pieces->rest[part][i] + (factor != 0 ? factor * part_of(pieces, part, i, q) : 0);
    const BscNodeOptions span = {ends[BSC_PIECE_TO_X] - ends[BSC_PIECE_FROM_X],
                                 ends[BSC_PIECE_TO_Y] - ends[BSC_PIECE_FROM_Y]},
                         way = {point.x - ends[BSC_PIECE_FROM_X], point.y - ends[BSC_PIECE_FROM_Y]};
    const double along =
        fmin(fmax((way.x * span.x + way.y * span.y) / (span.x * span.x + span.y * span.y), 0), 1);
    const double distance = hypot(way.x - along * span.x, way.y - along * span.y);
    if (distance < least) {
      least = distance;
      *spot = pieces->middles[i];
      spot->position += (along - .5) * pieces->shares[i];
    }
  }
  return least;
}

void bsc_frame_pieces_doubt(const BscFramePieces *pieces, BscPiecePart part,
                            const double *covariance, double *out) {
  const size_t n = pieces->n;
  for (size_t i = 0; i < pieces->count; i++) {
    double variance = 0;
    for (size_t k = 0; k < n; k++)
      variance += pieces->rows[part][i * n + k] * part_of(pieces, part, i, covariance + k * n);
    out[i] = sqrt(fmax(variance, 0));
  }
}

void bsc_frame_pieces_widen(const BscFramePieces *pieces, const double *q, BscFrameReach *reach) {
  for (size_t i = 0; i < pieces->count; i++) {
    for (BscPiecePart x = BSC_PIECE_FROM_X; x <= BSC_PIECE_TO_X; x += 2)
      reach->motion =
          fmax(reach->motion, hypot(part_of(pieces, x, i, q), part_of(pieces, x + 1, i, q)));
    for (BscPiecePart face = BSC_PIECE_LEFT_STRAIN; face <= BSC_PIECE_RIGHT_STRAIN; face++)
      reach->strain = fmax(reach->strain, fabs(part_of(pieces, face, i, q)));
  }
}
