// The baseline for two fields, in the manner of plain.c: careful C without intrinsics. The fields
// share what they can, and loops over neighbouring lines vectorize.
//
//   cc -O3 -march=native -ffast-math plain_systems.c -lm -o plain_systems
//   ./plain_systems burgers2|reaction2 N STEPS
#include "plain_common.h"

typedef struct {
  double *u, *v;
} Pair;

static Pair new_pair(long count) { return (Pair){zeros(count), zeros(count)}; }

// ---- Burgers' equations by Peaceman-Rachford, with two Picard iterations in each half step

static const double reynolds = 100;

// A half step's matrix has the rows (-diffusion - c, 1 + 2*diffusion, -diffusion + c), where c is
// `advection` times the velocity along the line.
typedef struct {
  long n;
  double diffusion, advection;
} Grid;

static inline void set_front(Pair w, long n, long i, long j, double t) {
  const double front = 1 / (4 * (1 + exp((4.0 * (j - i) / (n - 1) - t) * reynolds / 32)));
  w.u[i * n + j] = 0.75 - front;
  w.v[i * n + j] = 0.75 + front;
}

static void set_boundary(Pair w, long n, double t) {
  for (long k = 0; k < n; k++) {
    set_front(w, n, 0, k, t);
    set_front(w, n, n - 1, k, t);
    set_front(w, n, k, 0, t);
    set_front(w, n, k, n - 1, t);
  }
}

// The explicit half, along the axis whose points are `stride` apart.
static void explicit_half(Pair known, Pair w, const double* velocity, long stride, Grid g) {
  for (long row = g.n; row < g.n * (g.n - 1); row += g.n) {
#pragma GCC ivdep
    for (long p = row + 1; p < row + g.n - 1; p++) {
      const double below = g.diffusion + g.advection * velocity[p];
      const double above = g.diffusion - g.advection * velocity[p];
      const double own = 1 - 2 * g.diffusion;
      known.u[p] = own * w.u[p] + below * w.u[p - stride] + above * w.u[p + stride];
      known.v[p] = own * w.v[p] + below * w.v[p - stride] + above * w.v[p + stride];
    }
  }
}

// These two work in place: a point's velocity is read just before it is overwritten. Both fields
// have the same matrix, and `up` is zero on the boundary.
static void implicit_x(Pair w, Pair known, double* restrict up, Grid g) {
  const long n = g.n;
  for (long row = n; row < n * (n - 1); row += n) {
#pragma GCC ivdep
    for (long p = row + 1; p < row + n - 1; p++) {
      const double c = g.advection * w.u[p], below = g.diffusion + c;
      const double pivot = 1 / (1 + 2 * g.diffusion - below * up[p - n]);
      up[p] = (g.diffusion - c) * pivot;
      w.u[p] = (known.u[p] + below * w.u[p - n]) * pivot;
      w.v[p] = (known.v[p] + below * w.v[p - n]) * pivot;
    }
  }
  for (long row = n * (n - 2); row > 0; row -= n) {
#pragma GCC ivdep
    for (long p = row + 1; p < row + n - 1; p++) {
      w.u[p] += up[p] * w.u[p + n];
      w.v[p] += up[p] * w.v[p + n];
    }
  }
}

static void implicit_y(Pair w, Pair known, double* restrict up, Grid g) {
  const long n = g.n;
  for (long row = n; row < n * (n - 1); row += n) {
    double* restrict u = w.u + row, * restrict v = w.v + row;
    const double* restrict known_u = known.u + row, * restrict known_v = known.v + row;
    for (long j = 1; j < n - 1; j++) {
      const double c = g.advection * v[j], below = g.diffusion + c;
      const double pivot = 1 / (1 + 2 * g.diffusion - below * up[j - 1]);
      up[j] = (g.diffusion - c) * pivot;
      u[j] = (known_u[j] + below * u[j - 1]) * pivot;
      v[j] = (known_v[j] + below * v[j - 1]) * pivot;
    }
    for (long j = n - 2; j > 0; j--) {
      u[j] += up[j] * u[j + 1];
      v[j] += up[j] * v[j + 1];
    }
  }
}

static double burgers(Pair w, long n, int steps) {
  const double half = 1.25 / steps;
  const Grid g = {n, half * (n - 1) * (n - 1) / reynolds, half * (n - 1) / 2};
  const Pair known = new_pair(n * n);
  double *up_x = zeros(n * n), *up_y = zeros(n);
  for (long p = 0; p < n * n; p++) set_front(w, n, p / n, p % n, 0);
  const double start = now();
  for (int step = 0; step < steps; step++) {
    explicit_half(known, w, w.v, 1, g);
    set_boundary(w, n, (2 * step + 1) * half);
    for (int round = 0; round < 2; round++) implicit_x(w, known, up_x, g);
    explicit_half(known, w, w.u, n, g);
    set_boundary(w, n, (2 * step + 2) * half);
    for (int round = 0; round < 2; round++) implicit_y(w, known, up_y, g);
  }
  return now() - start;
}

// ---- The Brusselator by Douglas's scheme, with the reaction explicit

static const double a = 1, b = 3;

static void right_side(Pair change, Pair w, long n, double rate_u, double rate_v) {
  const double *u = w.u, *v = w.v;
  for (long row = n; row < n * (n - 1); row += n) {
#pragma GCC ivdep
    for (long p = row + 1; p < row + n - 1; p++) {
      const double growth = u[p] * u[p] * v[p] - b * u[p];
      const double spread_u = u[p - 1] + u[p + 1] + u[p - n] + u[p + n] - 4 * u[p];
      const double spread_v = v[p - 1] + v[p + 1] + v[p - n] + v[p + n] - 4 * v[p];
      change.u[p] = dt * (rate_u * spread_u + a - u[p] + growth);
      change.v[p] = dt * (rate_v * spread_v - growth);
    }
  }
}

// Both fields' lines in one loop, so that each works while the other waits.
static inline void solve_row(double* restrict u, double* restrict v, long n, Factors fu,
                             Factors fv) {
  for (long j = 1; j < n - 1; j++) {
    u[j] = (u[j] - fu.lower[j] * u[j - 1]) * fu.inverse_pivot[j];
    v[j] = (v[j] - fv.lower[j] * v[j - 1]) * fv.inverse_pivot[j];
  }
  for (long j = n - 3; j > 0; j--) {
    u[j] -= fu.upper[j] * u[j + 1];
    v[j] -= fv.upper[j] * v[j + 1];
  }
}

static double reaction(Pair w, long n, int steps) {
  const double rate_u = 0.02 * (n - 1) * (n - 1), rate_v = 0.1 * (n - 1) * (n - 1);
  const Pair change = new_pair(n * n);
  const Factors fu = new_factors(n), fv = new_factors(n);
  for (long i = 1; i < n - 1; i++) {
    factor_row(fu, i, 1, rate_u, rate_u);
    factor_row(fv, i, 1, rate_v, rate_v);
  }
  for (long p = 0; p < n * n; p++) {
    const long i = p / n, j = p % n;
    w.u[p] = a + sin(M_PI * i / (n - 1)) * sin(M_PI * j / (n - 1));
    w.v[p] = b / a;
  }
  const double start = now();
  for (int step = 0; step < steps; step++) {
    right_side(change, w, n, rate_u, rate_v);
    solve_lines(change.u, n, n, fu);
    solve_lines(change.v, n, n, fv);
    for (long row = n; row < n * (n - 1); row += n) {
      solve_row(change.u + row, change.v + row, n, fu, fv);
#pragma GCC ivdep
      for (long p = row; p < row + n; p++) {
        w.u[p] += change.u[p];
        w.v[p] += change.v[p];
      }
    }
  }
  return now() - start;
}

int main(int argc, char** argv) {
  if (argc != 4) return fputs("usage: plain_systems WORKLOAD N STEPS\n", stderr), 2;
  const long n = atol(argv[2]);
  const int steps = atoi(argv[3]);
  const Pair w = new_pair(n * n);
  const double seconds =
      strcmp(argv[1], "burgers2") == 0 ? burgers(w, n, steps) : reaction(w, n, steps);
  const long probe = 3 * (n - 1) / 16 * n + 3 * (n - 1) / 4;
  report(w.u[probe] + 2 * w.v[probe], seconds);
}
