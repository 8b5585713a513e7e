/* A program for the benchmark. Usage: busy-replicas SEED REPLICAS MILLISECONDS
 * Each replica takes that much CPU time, and prints three numbers as soon as it has ended. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double cpu_milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  srand48(atol(argv[1]));
  const double milliseconds = atof(argv[3]), start = cpu_milliseconds();
  for (long replica = 1; replica <= atol(argv[2]); replica++) {
    while (milliseconds > 0 && cpu_milliseconds() < start + replica * milliseconds)
      for (volatile int i = 0; i < 1000; i++) {}
    printf("%ld %.6f %.17g\n", lrand48() % 1000, drand48(), drand48());
    if (milliseconds > 0) fflush(stdout);
  }
  return 0;
}
