/* Lets each allocation of a solver's life fail in turn. The solver must say so, and go on. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plate.h"

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's --wrap
static long until_failure = -1;

static int fails(void) { return until_failure-- == 0; }

void* __real_malloc(size_t size);
void* __real_calloc(size_t count, size_t size);
void* __real_aligned_alloc(size_t alignment, size_t size);
void* __wrap_malloc(size_t size) { return fails() ? NULL : __real_malloc(size); }
void* __wrap_calloc(size_t count, size_t size) {
  return fails() ? NULL : __real_calloc(count, size);
}
void* __wrap_aligned_alloc(size_t alignment, size_t size) {
  return fails() ? NULL : __real_aligned_alloc(alignment, size);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

static int live(plate_solver* plate, double* total) {
  double u[5 * 12];
  int code = plate_set_threads(plate, 2);
  if (code == 0) code = plate_set(plate, "nx", 5);
  if (code == 0) code = plate_run(plate);
  if (code == 0) code = plate_field(plate, "u", u, sizeof u / sizeof *u);
  return code == 0 ? plate_result(plate, "total", total) : code;
}

int main(void) {
  long reported = 0;
  for (long number = 0; until_failure < 0; ++number) {
    until_failure = number;
    plate_solver* plate = plate_create();
    if (plate == NULL) continue;
    double total = 0;
    int code = live(plate, &total);
    if (code == 1 && strstr(plate_error(plate), "memory") != NULL) {
      ++reported;
      code = live(plate, &total);
    }
    if (code != 0 || fabs(total - 4) > 1e-12) {
      printf("allocation %ld: code %d, total %g, %s\n", number, code, total, plate_error(plate));
      return 1;
    }
    plate_destroy(plate);
  }
  printf("%ld failures were reported\n", reported);
  return reported == 0;
}
