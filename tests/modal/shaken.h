/* A chain of equal masses, springs and dampers, whose modes have a closed form. */
#pragma once

#include "support/trial.h"

typedef struct {
  size_t masses;
  double m, k, c;
} Uniform;

/* 3.17, 8.88 and 12.8 Hz. */
extern const Uniform frame;

/* Modes and masses count from 0. */
double uniform_frequency(Uniform chain, size_t mode);
double uniform_damping(Uniform chain, size_t mode);
double uniform_shape(Uniform chain, size_t mode, size_t mass);

/* Simulated for 20 s at 100 Hz, with 3 % noise, on shaking ground. Its first and last
 * accelerations are measured. */
BscScenario *shaken(Uniform chain);

BscDataset *load(const BscScenario *scenario);

/* Writes the scenario's record as a file of that name, with each value of a column passed through
 * `alter` unless that is NULL, and has the scenario read that file. */
typedef double Alter(const char *column, size_t row, double value);
void record_to_file(BscScenario **scenario, const char *name, Alter *alter);
