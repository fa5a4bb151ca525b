/* The keys of a lesson file. docs/teaching.md describes them. */
#pragma once

#include "settings/value.h"

enum { BSC_LESSON_VERSION = 1, BSC_MOST_NUMBERS = 8 };

/* A step's "view", in the order of its choices. */
typedef enum {
  BSC_LESSON_VIEW_STATES,
  BSC_LESSON_VIEW_ERROR,
  BSC_LESSON_VIEW_PHASE,
  BSC_LESSON_VIEW_FORCE_DRIFT,
  BSC_LESSON_VIEW_UNKNOWNS,
  BSC_LESSON_VIEW_PARTICLES,
  BSC_LESSON_VIEW_DIAGNOSTICS,
  BSC_LESSON_VIEW_TUNING,
  BSC_LESSON_VIEW_STAGES,
  BSC_LESSON_VIEW_TRANSFORM,
  BSC_LESSON_VIEW_DRAG,
  BSC_LESSON_VIEW_COMPARE,
  BSC_LESSON_VIEW_MODEL,
  BSC_LESSON_VIEW_STRUCTURE,
  BSC_N_LESSON_VIEWS,
} BscLessonView;

/* A claim's "measure", in the order of its choices. */
typedef enum {
  BSC_CLAIM_ERROR,
  BSC_CLAIM_SENSOR_ERROR,
  BSC_CLAIM_HELD_OUT_ERROR,
  BSC_CLAIM_COVERAGE,
  BSC_CLAIM_MISS,
  BSC_CLAIM_MEAN,
  BSC_CLAIM_SD,
  BSC_CLAIM_PEAK,
  BSC_CLAIM_TRUE_PEAK,
  BSC_CLAIM_NIS,
  BSC_CLAIM_ESS,
  BSC_CLAIM_DISTINCT,
  BSC_CLAIM_RESAMPLED,
  BSC_CLAIM_TWO_PEAKS,
  BSC_CLAIM_RANK,
  BSC_CLAIM_TRUE_MEAN,
  BSC_CLAIM_REMAINING,
  BSC_CLAIM_CORRELATION,
  BSC_CLAIM_HEAVIEST,
  BSC_CLAIM_CHILDLESS,
} BscClaimMeasure;

/* Where a lesson holds any JSON at all (its scenario, the values of its changes and of its
 * controls), these settings expect that JSON as text; reading a lesson turns it into that. */
extern const BscSetting bsc_lesson_setting;
