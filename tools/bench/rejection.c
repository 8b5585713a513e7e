/* The baseline for sis-network: Silva's method, in which an infected node is accepted as the source
 * of an infection with probability k / k_max, with a fast generator. Like episweep's kernel, it
 * takes each step's mean time and so needs no logarithm.
 *
 * Usage: rejection GRAPH LAMBDA D TIME. GRAPH holds 32-bit integers: the number of nodes, each
 * node's offset and the last end, and the neighbours. All nodes start infected.
 * Prints the changes of state, the mean density, and the CPU seconds of the dynamics alone. */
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

static inline int below(uint32_t bits, int bound) { return ((uint64_t)bits * bound) >> 32; }

static int *read_ints(FILE *file, size_t count) {
  int *ints = malloc(count * sizeof *ints);
  if (fread(ints, sizeof *ints, count, file) != count) exit(1);
  return ints;
}

int main(int argc, char **argv) {
  FILE *file = argc == 5 ? fopen(argv[1], "rb") : NULL;
  if (!file) return 2;
  const double lambda = atof(argv[2]), d = atof(argv[3]), end = atof(argv[4]);
  const int nodes = *read_ints(file, 1);
  const int *offsets = read_ints(file, nodes + 1), *targets = read_ints(file, offsets[nodes]);

  clock_t start = clock();
  int *list = malloc(nodes * sizeof *list), count = nodes, largest = 0;
  char *infected = memset(malloc(nodes), 1, nodes);
#define DEGREE(node) (offsets[(node) + 1] - offsets[node])
  for (int node = 0; node < nodes; node++) {
    list[node] = node;
    if (DEGREE(node) > largest) largest = DEGREE(node);
  }
  long links = offsets[nodes], changes = 0;
  double area = 0;
  for (double now = 0; now < end && count > 0;) {
    double rate = count * (1 + d) + lambda * links, u = (draw() >> 11) * 0x1p-53 * rate;
    now += 1 / rate;
    area += count / rate;
    if (u < count) {
      int index = (int)u, node = list[index];
      infected[node] = 0, links -= DEGREE(node), list[index] = list[--count], changes++;
    } else if (u < count * (1 + d)) {
      uint64_t word = draw();
      int index = below(word >> 32, count), node = list[index];
      int other = targets[offsets[node] + below(word, DEGREE(node))];
      if (infected[other]) continue;
      infected[node] = 0, infected[other] = 1, list[index] = other, changes++;
      links += DEGREE(other) - DEGREE(node);
    } else {
      int node, link;
      do {
        uint64_t word = draw();
        node = list[below(word >> 32, count)], link = below(word, largest);
      } while (link >= DEGREE(node));
      int other = targets[offsets[node] + link];
      if (infected[other]) continue;
      infected[other] = 1, links += DEGREE(other), list[count++] = other, changes++;
    }
  }
  printf("%ld %f %f\n", changes, area / end / nodes, (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
