/* Bond percolation on a square lattice. Usage: percolation P SIZE SEED REPLICAS
 *
 * The lattice has SIZE rows of SIZE + 1 sites. It is then its own dual, so that at every size it is
 * crossed from left to right with chance 1/2 at exactly p = 1/2. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;

/* Uniform in [0, 1), by Steele, Lea and Flood's SplitMix64. */
static double uniform(void) {
  uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return ((z ^ z >> 31) >> 11) * 0x1p-53;
}

int main(int argc, char **argv) {
  if (argc != 5) return fputs("usage: percolation P SIZE SEED REPLICAS\n", stderr), 2;
  const double p = atof(argv[1]);
  const int size = atoi(argv[2]), replicas = atoi(argv[4]);
  state = atol(argv[3]);

  const int width = size + 1, sites = size * width;
  char *is_reached = malloc(sites);
  int *reached = malloc(sites * sizeof *reached);
  if (!is_reached || !reached) return fputs("out of memory\n", stderr), 1;

  for (int replica = 0; replica < replicas; replica++) {
    int mass = 0, spanning = 0;
    memset(is_reached, 0, sites);
    for (int y = 0; y < size; y++) is_reached[reached[mass++] = y * width] = 1;
    /* The cluster grows from the left edge. Each bond is drawn when it is first needed. */
    for (int next = 0; next < mass; next++) {
      const int site = reached[next], x = site % width;
      const int neighbours[] = {x > 0 ? site - 1 : -1, x < size ? site + 1 : -1, site - width,
                                site + width};
      spanning |= x == size;
      for (int i = 0; i < 4; i++) {
        const int other = neighbours[i];
        if (other >= 0 && other < sites && !is_reached[other] && uniform() < p)
          is_reached[reached[mass++] = other] = 1;
      }
    }
    printf("%d %d\n", spanning, mass);
  }
  return 0;
}
