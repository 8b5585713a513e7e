/* The baseline for compartments: SEIRS by RK4, written by hand, with a record of each day.
 * Usage: seirs RUNS. Run i has beta = 0.5 + i/10000.
 * Prints the sum of the final I, and the CPU seconds. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { DAYS = 1825, STEPS_A_DAY = 20 };

static inline void change(const double x[4], double beta, double dx[4]) {
  const double infection = beta * x[0] * x[2] / (x[0] + x[1] + x[2] + x[3]);
  const double onset = x[1] * (1.0 / 7), recovery = x[2] * 0.2, waning = x[3] * (1.0 / 365);
  dx[0] = waning - infection, dx[1] = infection - onset;
  dx[2] = onset - recovery, dx[3] = recovery - waning;
}

double course[DAYS + 1][4];

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  const double dt = 1.0 / STEPS_A_DAY;
  double total = 0;
  for (int run = 0; run < atoi(argv[1]); run++) {
    const double beta = 0.5 + run / 1e4;
    double x[4] = {9990, 10, 0, 0}, y[4], a[4], b[4], c[4], d[4];
    for (int day = 1; day <= DAYS; day++) {
      for (int step = 0; step < STEPS_A_DAY; step++) {
        change(x, beta, a);
        for (int i = 0; i < 4; i++) y[i] = x[i] + dt / 2 * a[i];
        change(y, beta, b);
        for (int i = 0; i < 4; i++) y[i] = x[i] + dt / 2 * b[i];
        change(y, beta, c);
        for (int i = 0; i < 4; i++) y[i] = x[i] + dt * c[i];
        change(y, beta, d);
        for (int i = 0; i < 4; i++) x[i] += dt / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]);
      }
      for (int i = 0; i < 4; i++) course[day][i] = x[i];
    }
    total += course[DAYS][2];
  }
  printf("%.12g %f\n", total, (double)clock() / CLOCKS_PER_SEC);
  return 0;
}
