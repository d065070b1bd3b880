/* Fits the long-run variance eta and the correlation rho of Heston's model to five prices, by the
 * method of Gauss and Newton. Each evaluation solves the PDE again, with no new compile. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "heston.h"

enum { QUOTE_COUNT = 5, MOST_ROUNDS = 20 };

/* From Heston's Fourier integral, with eta = 0.04 and rho = -0.9. */
static const struct {
  const char* name;
  double price;
} quotes[QUOTE_COUNT] = {{"spot80", 0.429043},
                         {"spot90", 3.257490},
                         {"spot100", 8.894869},
                         {"spot110", 16.365387},
                         {"spot120", 24.889415}};

static void check(const heston_solver* solver, int code) {
  if (code == 0) return;
  fprintf(stderr, "calibrate: %s\n", heston_error(solver));
  exit(code);
}

static void find_misfits(heston_solver* solver, double eta, double rho, double* misfits) {
  check(solver, heston_set(solver, "eta", eta));
  check(solver, heston_set(solver, "rho", rho));
  check(solver, heston_run(solver));
  for (int index = 0; index < QUOTE_COUNT; ++index) {
    check(solver, heston_result(solver, quotes[index].name, &misfits[index]));
    misfits[index] -= quotes[index].price;
  }
}

static void find_slopes(heston_solver* solver, double eta, double rho, double bump,
                        const double* misfits, double* slopes) {
  find_misfits(solver, eta, rho, slopes);
  for (int index = 0; index < QUOTE_COUNT; ++index)
    slopes[index] = (slopes[index] - misfits[index]) / bump;
}

static double dot(const double* a, const double* b) {
  double sum = 0;
  for (int index = 0; index < QUOTE_COUNT; ++index) sum += a[index] * b[index];
  return sum;
}

/* One round. Returns the size of its change. */
static double improve(heston_solver* solver, double* eta, double* rho) {
  const double bump = 1e-5;
  double misfits[QUOTE_COUNT];
  double by_eta[QUOTE_COUNT];
  double by_rho[QUOTE_COUNT];
  find_misfits(solver, *eta, *rho, misfits);
  find_slopes(solver, *eta + bump, *rho, bump, misfits, by_eta);
  find_slopes(solver, *eta, *rho + bump, bump, misfits, by_rho);
  printf("eta %.6f  rho %+.6f  misfit %.2e\n", *eta, *rho, sqrt(dot(misfits, misfits)));

  const double a = dot(by_eta, by_eta);
  const double b = dot(by_eta, by_rho);
  const double c = dot(by_rho, by_rho);
  const double eta_change = (b * dot(by_rho, misfits) - c * dot(by_eta, misfits)) / (a * c - b * b);
  const double rho_change = (b * dot(by_eta, misfits) - a * dot(by_rho, misfits)) / (a * c - b * b);
  /* The equation is parabolic only within these bounds. */
  *eta = fmax(*eta + eta_change, 1e-4);
  *rho = fmin(fmax(*rho + rho_change, -0.99), 0.99);
  return fabs(eta_change) + fabs(rho_change);
}

int main(void) {
  heston_solver* solver = heston_create();
  double eta = 0.06;
  double rho = -0.4;
  int round = 0;
  while (round < MOST_ROUNDS && improve(solver, &eta, &rho) > 1e-6) ++round;
  heston_destroy(solver);
  if (round == MOST_ROUNDS) {
    fputs("calibrate: no fit was found\n", stderr);
    return EXIT_FAILURE;
  }
  printf("eta = %.5f\nrho = %.4f\n", eta, rho);
  return EXIT_SUCCESS;
}
