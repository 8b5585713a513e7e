/* The baseline for sir-percolation and siv-percolation: Neves's loop, in which a generation is
 * size^2 random picks, with a fast generator, neighbours from a table, and a flood fill at the end.
 *
 * Usage: random-picks sir|siv SIZE RATE REPLICAS, where RATE is gamma or epsilon, and beta is 1.
 * Prints the share of replicas that span, and the CPU seconds. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SUSCEPTIBLE, INFECTED, RECOVERED, VACCINATED, SEEN };

static int size, sites, (*neighbours)[4], *stack;
static unsigned char *lattice;
static uint64_t state = 1;

/* SplitMix64. One word gives a pick its site, its coin and its direction. */
static inline uint64_t draw(void) {
  uint64_t z = (state += 0x9e3779b97f4a7c15);
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

static void run_sir(uint32_t threshold) {
  for (int infected = 1; infected > 0;)
    for (int pick = 0; pick < sites; pick++) {
      uint64_t word = draw();
      int site = ((word >> 32) * sites) >> 32;
      if (lattice[site] != INFECTED) continue;
      int other = neighbours[site][word & 3];
      if ((uint32_t)word < threshold) lattice[site] = RECOVERED, infected--;
      else if (lattice[other] == SUSCEPTIBLE) lattice[other] = INFECTED, infected++;
    }
}

static int around(int site, int health) {
  int count = 0;
  for (int direction = 0; direction < 4; direction++)
    count += lattice[neighbours[site][direction]] == health;
  return count;
}

static void run_siv(uint32_t threshold) {
  for (int contacts = 4; contacts > 0;)
    for (int pick = 0; pick < sites; pick++) {
      uint64_t word = draw();
      int site = ((word >> 32) * sites) >> 32;
      int other = neighbours[site][word & 3];
      if ((uint32_t)word < threshold && lattice[site] == SUSCEPTIBLE) {
        lattice[site] = VACCINATED;
        contacts -= around(site, INFECTED);
      } else if ((lattice[site] == INFECTED) & (lattice[other] == SUSCEPTIBLE)) {
        lattice[other] = INFECTED;
        contacts += around(other, SUSCEPTIBLE) - around(other, INFECTED);
      }
    }
}

static int spans(int member) {
  int top = 0;
  for (int site = 0; site < size; site++)
    if (lattice[site] == member) lattice[site] = SEEN, stack[top++] = site;
  while (top > 0) {
    int site = stack[--top];
    if (site >= sites - size) return 1;
    for (int direction = 0; direction < 4; direction++) {
      int other = neighbours[site][direction], gap = abs(other - site);
      if ((gap == 1 || gap == size) && lattice[other] == member)
        lattice[other] = SEEN, stack[top++] = other;
    }
  }
  return 0;
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  int is_sir = strcmp(argv[1], "sir") == 0, replicas = atoi(argv[4]), spanning = 0;
  uint32_t threshold = atof(argv[3]) * 4294967295.0;
  size = atoi(argv[2]);
  sites = size * size;
  lattice = malloc(sites);
  stack = malloc(sites * sizeof *stack);
  neighbours = malloc(sites * sizeof *neighbours);
  for (int site = 0; site < sites; site++) {
    int row = site - site % size;
    neighbours[site][0] = row + (site + size - 1) % size;
    neighbours[site][1] = row + (site + 1) % size;
    neighbours[site][2] = (site + sites - size) % sites;
    neighbours[site][3] = (site + size) % sites;
  }
  for (int replica = 0; replica < replicas; replica++) {
    memset(lattice, SUSCEPTIBLE, sites);
    lattice[size / 2 * (size + 1)] = INFECTED;
    (is_sir ? run_sir : run_siv)(threshold);
    spanning += spans(is_sir ? RECOVERED : INFECTED);
  }
  printf("%f %f\n", (double)spanning / replicas, (double)clock() / CLOCKS_PER_SEC);
  return 0;
}
