/* The baseline for reaction-diffusion: the Turing preset on 200 x 200 cells to t = 1000, by the
 * midpoint rule. It takes as many steps as episweep, the first ones shorter, and checks no errors.
 * Usage: turing STEPS. Prints the mean of S + 2I + 3R, and the CPU seconds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SIZE = 200, STRIDE = SIZE + 2, CELLS = STRIDE * STRIDE };
typedef struct { double s[CELLS], i[CELLS], r[CELLS]; } Fields;

static Fields state, middle;

static void wrap(double *plane) {
  for (int row = STRIDE; row <= SIZE * STRIDE; row += STRIDE)
    plane[row] = plane[row + SIZE], plane[row + SIZE + 1] = plane[row + 1];
  memcpy(plane, plane + SIZE * STRIDE, STRIDE * sizeof *plane);
  memcpy(plane + (SIZE + 1) * STRIDE, plane + STRIDE, STRIDE * sizeof *plane);
}

#define LAPLACIAN(u) (u[at - 1] + u[at + 1] + u[at - STRIDE] + u[at + STRIDE] - 4 * u[at])

/* Inlined, so that the compiler sees which arrays are meant and vectorises the loop. */
static inline __attribute__((always_inline)) void stage(const Fields *from, Fields *to, double h) {
  for (int at = STRIDE + 1; at < CELLS - STRIDE - 1; at++) {
    const double s = from->s[at], i = from->i[at], infection = 10.5 * s * i * i;
    const double ds = 0.3 - infection - 0.3 * s + 1.8 * LAPLACIAN(from->s);
    const double di = infection - 0.85 * i + 0.3 * LAPLACIAN(from->i);
    const double dr = 0.3 * i - 0.3 * from->r[at] + 1.8 * LAPLACIAN(from->r);
    to->s[at] = state.s[at] + h * ds;
    to->i[at] = state.i[at] + h * di;
    to->r[at] = state.r[at] + h * dr;
  }
  wrap(to->s), wrap(to->i), wrap(to->r);
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  const int steps = atoi(argv[1]);
  for (int at = 0; at < CELLS; at++) state.s[at] = 1;
  for (int seed = 0; seed < 20; seed++) {
    const int at = (2 + rand() % (SIZE - 2)) * STRIDE + 2 + rand() % (SIZE - 2);
    state.s[at] = 0, state.i[at] = 1;
  }
  for (int step = 0; step < steps; step++) {
    const double h = step < steps / 10 ? 20.0 / (steps / 10) : 980.0 / (steps - steps / 10);
    stage(&state, &middle, h / 2);
    stage(&middle, &state, h);
  }
  double total = 0;
  for (int y = 1; y <= SIZE; y++)
    for (int at = y * STRIDE + 1; at <= y * STRIDE + SIZE; at++)
      total += state.s[at] + 2 * state.i[at] + 3 * state.r[at];
  printf("%f %f\n", total / SIZE / SIZE, (double)clock() / CLOCKS_PER_SEC);
  return 0;
}
