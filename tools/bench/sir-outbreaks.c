/* The baseline for contagion: SIR on a network, written for that one rule. It keeps a list of the
 * infected, accepts one as the source of an infection with probability k / k_max, and records the
 * number of infected at each whole time, and its peak. Recovery has rate 1.
 *
 * Usage: sir-outbreaks GRAPH BETA SEEDS REPLICAS. GRAPH holds 32-bit integers: the number of nodes,
 * each node's offset and the last end, and the neighbours.
 * Prints the mean final size, the mean peak, the mean infected at t = 3, and the CPU seconds of the runs. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROWS = 101 };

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

static int *read_ints(FILE *file, size_t count) {
  int *ints = malloc(count * sizeof *ints);
  if (fread(ints, sizeof *ints, count, file) != count) exit(1);
  return ints;
}

int main(int argc, char **argv) {
  FILE *file = argc == 5 ? fopen(argv[1], "rb") : NULL;
  if (!file) return 2;
  const double beta = atof(argv[2]);
  const int seeds = atoi(argv[3]), replicas = atoi(argv[4]), nodes = *read_ints(file, 1);
  const int *offsets = read_ints(file, nodes + 1), *targets = read_ints(file, offsets[nodes]);
#define DEGREE(node) (offsets[(node) + 1] - offsets[node])
  int largest = 0, *list = malloc(nodes * sizeof *list);
  for (int node = 0; node < nodes; node++)
    if (DEGREE(node) > largest) largest = DEGREE(node);
  char *reached = malloc(nodes);
  double course[ROWS] = {0}, recovered = 0, peaks = 0;

  clock_t start = clock();
  for (int replica = 0; replica < replicas; replica++) {
    memset(reached, 0, nodes);
    int count = 0, peak = seeds, row = 0;
    long links = 0;
    while (count < seeds) {
      int node = below(draw() >> 32, nodes);
      if (!reached[node]) reached[node] = 1, links += DEGREE(node), list[count++] = node;
    }
    for (double now = 0; count > 0;) {
      double rate = count + beta * links, u = uniform() * rate;
      now -= log(1 - uniform()) / rate;
      while (row < ROWS && row < now) course[row++] += count;
      if (u < count) {
        int index = (int)u;
        links -= DEGREE(list[index]), list[index] = list[--count], recovered++;
        continue;
      }
      int node, link;
      do {
        uint64_t word = draw();
        node = list[below(word >> 32, count)], link = below(word, largest);
      } while (link >= DEGREE(node));
      int other = targets[offsets[node] + link];
      if (reached[other]) continue;
      reached[other] = 1, links += DEGREE(other), list[count++] = other;
      if (count > peak) peak = count;
    }
    peaks += peak;
  }
  printf("%f %f %f %f\n", recovered / replicas, peaks / replicas, course[3] / replicas,
         (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
