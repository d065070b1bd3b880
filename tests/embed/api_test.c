/* The C API as a program meets it. This file is compiled as C and as C++, and linked to two
 * solvers. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plate.h"
#include "rod.h"

enum { POINTS = 101 };

static int failures = 0;

static void expect(int holds, const char* what, int line) {
  if (holds) return;
  printf("line %d: %s\n", line, what);
  ++failures;
}

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define REFUSED(call, code, words) EXPECT((call) == (code) && strstr(rod_error(rod), words) != NULL)

static double result(rod_solver* rod, const char* name) {
  double value = NAN;
  rod_result(rod, name, &value);
  return value;
}

static double run(rod_solver* rod) { return rod_run(rod) == 0 ? result(rod, "middle") : NAN; }

static int decays_at(rod_solver* rod, double rate) {
  return fabs(run(rod) - 2 - exp(-0.1 * rate * M_PI * M_PI)) < 1e-4;
}

static void parameters_change(rod_solver* rod) {
  EXPECT(*rod_error(rod) == 0 && decays_at(rod, 1) && rod_time(rod) == 0.1);
  EXPECT(rod_set(rod, "alpha", 0.5) == 0 && rod_time(rod) == 0 && decays_at(rod, 0.5));
  EXPECT(rod_set(rod, "length", 2) == 0 && decays_at(rod, 0.125));
  EXPECT(fabs(result(rod, "expected") - result(rod, "middle")) < 1e-4);
  EXPECT(rod_set(rod, "n", 1001) == 0 && rod_extent(rod, 0) == 1001 && decays_at(rod, 0.125));
}

static void steps_add_up(rod_solver* rod) {
  const double whole = run(rod);
  double u[POINTS];
  EXPECT(rod_set(rod, "alpha", 1) == 0 && rod_step(rod, 0) == 0 && rod_step(rod, 50) == 0);
  EXPECT(rod_set_threads(rod, 3) == 0 && fabs(rod_time(rod) - 0.025) < 1e-15);
  EXPECT(rod_field(rod, "u", u, POINTS) == 0 && rod_set_field(rod, "u", u, POINTS) == 0);
  EXPECT(rod_step(rod, 100000) == 0 && rod_time(rod) == 0.1 && run(rod) == whole);
}

static void fields_go_in_and_out(rod_solver* rod) {
  double x[POINTS];
  double u[POINTS];
  EXPECT(rod_axis(rod, 0, x, POINTS) == 0 && x[0] == 0 && x[25] == 0.25 && x[100] == 1);
  for (int index = 0; index < POINTS; ++index) u[index] = 2 + sin(2 * M_PI * x[index]);
  u[0] = 77;
  EXPECT(rod_set_field(rod, "u", u, POINTS) == 0 && rod_run(rod) == 0 &&
         rod_field(rod, "u", u, POINTS) == 0);
  EXPECT(u[0] == 2 && u[100] == 2 && fabs(u[25] - 2 - exp(-0.4 * M_PI * M_PI)) < 1e-4);
}

static void mistakes_change_nothing(rod_solver* rod) {
  double u[POINTS] = {0};
  EXPECT(rod_step(rod, 10) == 0);
  const double time = rod_time(rod);
  REFUSED(rod_set(rod, "alpah", 1), 2, "no param 'alpah'");
  REFUSED(rod_set(rod, NULL, 1), 2, "null");
  REFUSED(rod_set(rod, "alpha", NAN), 2, "finite");
  REFUSED(rod_set(rod, "alpha", INFINITY), 2, "finite");
  REFUSED(rod_set(rod, "n", 1), 1, "at least 2");
  REFUSED(rod_set(rod, "n", 7.5), 1, "rod.pde:5:");
  REFUSED(rod_set(rod, "n", 1e14), 1, "memory");
  REFUSED(rod_set(rod, "length", 0), 1, "'rate' is not finite");
  REFUSED(rod_set(rod, "modes", 4), 2, "fixed");
  REFUSED(rod_set(rod, "contact", 0.5), 2, "boundary condition");
  REFUSED(rod_set_data(rod, "c", u, POINTS), 2, "no data 'c'");
  REFUSED(rod_set_field(rod, "w", u, POINTS), 2, "no field 'w'");
  REFUSED(rod_set_field(rod, "u", u, POINTS - 1), 2, "101 values");
  REFUSED(rod_set_field(rod, "u", NULL, POINTS), 2, "null");
  u[40] = NAN;
  REFUSED(rod_set_field(rod, "u", u, POINTS), 2, "value 40");
  REFUSED(rod_field(rod, "u", u, POINTS + 1), 2, "101 values");
  REFUSED(rod_axis(rod, 1, u, POINTS), 2, "no axis 1");
  REFUSED(rod_extent(rod, -1), 0, "no axis -1");
  REFUSED(rod_step(rod, -1), 2, "0 or more");
  REFUSED(rod_set_threads(rod, -1), 2, "threads");
  REFUSED(rod_result(rod, "u", u), 2, "no print 'u'");
  REFUSED(rod_result(rod, "middle", NULL), 2, "null");
  EXPECT(rod_time(rod) == time && decays_at(rod, 1) && *rod_error(rod) == 0);
}

static void a_failed_run_is_reported_until_the_next_start(rod_solver* rod) {
  double value = 0;
  EXPECT(rod_set(rod, "blow", 1) == 0);
  REFUSED(rod_run(rod), 4, "'u' is not finite at step");
  REFUSED(rod_step(rod, 1), 4, "not finite");
  REFUSED(rod_result(rod, "middle", &value), 4, "not finite");
  EXPECT(rod_set(rod, "blow", 0) == 0 && decays_at(rod, 1));
}

static void null_handles_are_refused(void) {
  double value = 0;
  rod_solver* rod = NULL;
  REFUSED(rod_set(rod, "alpha", 1), 2, "null");
  EXPECT(rod_set_data(rod, "c", &value, 1) == 2 && rod_set_field(rod, "u", &value, 1) == 2);
  EXPECT(rod_set_threads(rod, 1) == 2 && rod_step(rod, 1) == 2 && rod_run(rod) == 2);
  EXPECT(rod_axis(rod, 0, &value, 1) == 2 && rod_field(rod, "u", &value, 1) == 2);
  EXPECT(rod_result(rod, "middle", &value) == 2 && isnan(rod_time(rod)) && rod_extent(rod, 0) == 0);
  rod_destroy(rod);
}

/* These two count what goes wrong in `wrong`. */
static void* run_rods(void* wrong) {
  rod_solver* rod = rod_create();
  for (int round = 1; round <= 40; ++round) {
    *(int*)wrong += rod_set(rod, "alpha", round / 40.0) != 0 || rod_set(rod, "n", 1) != 1 ||
                    !decays_at(rod, round / 40.0);
  }
  rod_destroy(rod);
  return NULL;
}

static void* run_plates(void* wrong) {
  plate_solver* plate = plate_create();
  double u[5 * 40];
  for (size_t rows = 8; rows <= 40; ++rows) {
    double total = 0;
    *(int*)wrong += plate_set(plate, "nx", 5) || plate_set(plate, "ny", (double)rows) ||
                    plate_run(plate) || plate_result(plate, "total", &total) ||
                    plate_field(plate, "u", u, 5 * rows);
    *(int*)wrong +=
        fabs(total - 4) > 1e-12 || fabs(u[rows + 3] - 0.25) > 1e-12 || u[5 * rows - 1] != 1;
  }
  plate_destroy(plate);
  return NULL;
}

static void solvers_run_side_by_side(void) {
  pthread_t threads[4];
  int wrong[4] = {0};
  for (int index = 0; index < 4; ++index)
    pthread_create(&threads[index], NULL, index % 2 ? run_rods : run_plates, &wrong[index]);
  for (int index = 0; index < 4; ++index) {
    pthread_join(threads[index], NULL);
    EXPECT(wrong[index] == 0);
  }
}

int main(void) {
  void (*const tests[])(rod_solver*) = {parameters_change, steps_add_up, fields_go_in_and_out,
                                        mistakes_change_nothing,
                                        a_failed_run_is_reported_until_the_next_start};
  for (size_t index = 0; index < sizeof tests / sizeof *tests; ++index) {
    rod_solver* rod = rod_create();
    tests[index](rod);
    rod_destroy(rod);
  }
  null_handles_are_refused();
  solvers_run_side_by_side();
  printf("%d failures\n", failures);
  return failures != 0;
}
