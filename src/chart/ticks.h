/* The numbers along an axis, and the prefix that keeps them short. */
#pragma once

#include "chart/description.h"

enum { BSC_TICKS_MAX = 64, BSC_TICK_SIZE = 64 };

typedef struct {
  double value;
  gboolean minor;
  char text[BSC_TICK_SIZE]; /* a label; empty on minor ticks and categories */
  const char *category;
} BscTick;

typedef struct {
  int exponent; /* the numbers are in units of 10^exponent */
  size_t count;
  BscTick ticks[BSC_TICKS_MAX];
} BscTicks;

static inline const char *bsc_tick_label(const BscTick *tick) {
  return tick->category ? tick->category : tick->text;
}

/* Chooses round values, with no more than about `room` steps between labels. */
void bsc_ticks_choose(BscTicks *ticks, const BscAxis *axis, BscRange range, gboolean log,
                      double room);

/* For a part of an axis, in the unit of the whole. */
void bsc_ticks_choose_within(BscTicks *ticks, const BscTicks *outer, BscRange range, gboolean log,
                             double room);

/* 10^exponent of the unit as a label: "mm", "g", "MN/m³" or "×10⁻⁶ m²". `unit` may be NULL. */
char *bsc_unit_label(const char *unit, int exponent);

/* "u₁ (mm)" */
char *bsc_axis_title(const BscAxis *axis, int exponent);

/* A value with its unit as a label, such as "−1.25 mm", or a dash if it is not finite. */
char *bsc_quantity_label(double value, const char *unit, int digits);
