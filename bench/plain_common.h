// What the plain C baselines share: memory, the clock, and lines with constant factors.
#pragma once

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double dt = 1e-4;

// Thomas factors of I - dt/2 * D, for D with the off-diagonals `below` and `above` and zero row
// sums.
typedef struct {
  double *lower, *upper, *inverse_pivot;
} Factors;

static inline double* zeros(long count) {
  double* values = malloc(count * sizeof(double));
  if (!values) abort();
  for (long i = 0; i < count; i++) ((volatile double*)values)[i] = 0;  // touches every page
  return values;
}

static inline double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static inline Factors new_factors(long count) {
  return (Factors){zeros(count), zeros(count), zeros(count)};
}

static inline void factor_row(Factors f, long at, long stride, double below, double above) {
  f.lower[at] = -dt / 2 * below;
  f.inverse_pivot[at] = 1 / (1 + dt / 2 * (below + above) - f.lower[at] * f.upper[at - stride]);
  f.upper[at] = -dt / 2 * above * f.inverse_pivot[at];
}

// Solves `width` neighbouring lines of n points that share their factors. The end points stay zero.
static inline void solve_lines(double* restrict w, long n, long width, Factors f) {
  for (long i = 1; i < n - 1; i++) {
    const double lower = f.lower[i], inverse_pivot = f.inverse_pivot[i];
    double* restrict row = w + i * width, * restrict before = row - width;
    for (long j = 0; j < width; j++) row[j] = (row[j] - lower * before[j]) * inverse_pivot;
  }
  for (long i = n - 3; i > 0; i--) {
    const double upper = f.upper[i];
    double* restrict row = w + i * width, * restrict after = row + width;
    for (long j = 0; j < width; j++) row[j] -= upper * after[j];
  }
}

static inline void report(double answer, double seconds) {
  printf("{\"prints\": {\"answer\": %.17g}, \"seconds\": {\"stepping\": %g}}\n", answer, seconds);
}
