/* Masses in a row. Link i joins mass i to the one before it, or to the ground. */
#pragma once

#include "models/link.h"

enum { BSC_MAX_MASSES = 200 };

/* Displacement i is signal i, and velocity i is signal n_masses + i. */
typedef struct {
  BscModel model;
  size_t n_masses, ground;
  gboolean plain; /* every link is springs and a damper only */
  BscLink links[];
} BscChain;

extern const BscSetting bsc_chain_dof_setting;
BSC_DECLARE_KERNELS(BscModelKernels, bsc_chain_kernels);

BscModel *bsc_chain_new(const BscModelOptions *options, GError **error);
