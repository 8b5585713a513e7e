/* The baseline for contagion on a lattice: the contact process on a periodic square, written for that
 * one rule. It keeps a list of the infected, and records their number at each whole time.
 *
 * Usage: contact-process SIZE LAMBDA DURATION REPLICAS. Half of the sites start infected.
 * Prints the mean number of infected at the end, and the CPU seconds of the runs. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint64_t state[2] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9};

/* xoroshiro128+. */
static inline uint64_t draw(void) {
  uint64_t a = state[0], b = state[1] ^ a, sum = a + state[1];
  state[0] = ((a << 24) | (a >> 40)) ^ b ^ (b << 16);
  state[1] = (b << 37) | (b >> 27);
  return sum;
}

static inline double uniform(void) { return (draw() >> 11) * 0x1p-53; }
static inline int below(uint32_t bits, int bound) { return ((uint64_t)bits * bound) >> 32; }

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  const int size = atoi(argv[1]), duration = atoi(argv[3]), replicas = atoi(argv[4]);
  const int sites = size * size;
  const double lambda = atof(argv[2]);
  const uint32_t heals = 0x1p30 / (1 + lambda);
  int *list = malloc(sites * sizeof *list), (*neighbours)[4] = malloc(sites * sizeof *neighbours);
  for (int site = 0; site < sites; site++) {
    int x = site % size, row = site - x;
    neighbours[site][0] = row + (x + 1) % size, neighbours[site][1] = row + (x + size - 1) % size;
    neighbours[site][2] = (site + size) % sites, neighbours[site][3] = (site + sites - size) % sites;
  }
  char *infected = malloc(sites);
  double *course = calloc(duration + 1, sizeof *course);

  clock_t start = clock();
  for (int replica = 0; replica < replicas; replica++) {
    memset(infected, 0, sites);
    int count = 0, row = 0;
    while (count < sites / 2) {
      int site = below(draw() >> 32, sites);
      if (!infected[site]) infected[site] = 1, list[count++] = site;
    }
    for (double now = 0; count > 0;) {
      now -= log(1 - uniform()) / (count * (1 + lambda));
      while (row <= duration && row < now) course[row++] += count;
      if (row > duration) break;
      uint64_t word = draw();
      int index = below(word >> 32, count), site = list[index];
      if ((word & 0x3fffffff) < heals) {
        infected[site] = 0, list[index] = list[--count];
      } else {
        int other = neighbours[site][(word >> 30) & 3];
        if (!infected[other]) infected[other] = 1, list[count++] = other;
      }
    }
  }
  printf("%f %f\n", course[duration] / replicas, (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
