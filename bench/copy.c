// Prints the seconds that one copy of so many doubles takes, at best. usage: copy COUNT
#include "plain_common.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const long count = strtol(argv[1], NULL, 10);
  const long copies = 2 + 10000000 / count;
  double* volatile grids[2] = {zeros(count), zeros(count)};
  double best = HUGE_VAL;
  for (int round = 0; round < 5; round++) {
    const double start = now();
    for (long copy = 0; copy < copies; copy++)
      memcpy(grids[copy % 2], grids[1 - copy % 2], count * sizeof(double));
    best = fmin(best, (now() - start) / (double)copies);
  }
  printf("%g\n", best);
  free(grids[0]);
  free(grids[1]);
  return 0;
}
