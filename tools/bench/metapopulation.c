/* The baseline for metapopulation: SIR in each node, with individuals that move, by Gillespie's method.
 * The node is chosen by composition and rejection (Slepoy, Thompson and Plimpton, 2008), whose cost
 * does not grow with the number of nodes.
 *
 * Usage: metapopulation GRAPH SIZE INFECTED BETA GAMMA D TIME. GRAPH is as for rejection.c. Each node
 * starts with SIZE individuals, of whom INFECTED are in I.
 * Prints the events, the final number in R, and the CPU seconds of the dynamics alone. */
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

typedef struct { int s, i, r, group, place; double rate, infection; } Node;

/* Group g holds the nodes whose rate is below limit[g] = 2^(g - 31), and at least half of that. */
enum { GROUPS = 64 };
static Node *nodes;
static int *members[GROUPS], sizes[GROUPS], highest;
static double sums[GROUPS], limit[GROUPS], total, beta, gamma_, d;

static inline void update(int index) {
  Node *node = nodes + index;
  int size = node->s + node->i + node->r;
  node->infection = size ? beta * node->s * node->i / size : 0;
  double rate = d * size + node->infection + gamma_ * node->i;
  uint64_t bits;
  memcpy(&bits, &rate, 8);
  int old = node->group, group = rate > 0 ? (int)(bits >> 52) - 1023 + 32 : 0;
  total += rate - node->rate, sums[old] -= node->rate, sums[group] += rate, node->rate = rate;
  if (group == old) return;
  if (old) {
    int last = members[old][--sizes[old]];
    members[old][node->place] = last, nodes[last].place = node->place;
    if (!sizes[old]) sums[old] = 0;
  }
  if (group) members[group][node->place = sizes[group]++] = index;
  node->group = group;
  if (group > highest) highest = group;
  while (highest && !sizes[highest]) highest--;
}

int main(int argc, char **argv) {
  FILE *file = argc == 8 ? fopen(argv[1], "rb") : NULL;
  int count;
  if (!file || fread(&count, 4, 1, file) != 1) return 2;
  int *offsets = malloc(4 * (count + 1));
  if (fread(offsets, 4, count + 1, file) != count + 1) return 1;
  int *targets = malloc(4 * offsets[count]);
  if (fread(targets, 4, offsets[count], file) != offsets[count]) return 1;
  const int size = atoi(argv[2]), infected = atoi(argv[3]);
  beta = atof(argv[4]), gamma_ = atof(argv[5]), d = atof(argv[6]);
  const double end = atof(argv[7]);

  clock_t start = clock();
  nodes = calloc(count, sizeof *nodes);
  for (int g = 0; g < GROUPS; g++) members[g] = malloc(4 * count), limit[g] = ldexp(1, g - 31);
  for (int i = 0; i < count; i++) nodes[i].s = size - infected, nodes[i].i = infected, update(i);
  long events = 0, recovered = 0;
  for (double now = 0; highest && (now -= log(1 - uniform()) / total) < end; events++) {
    double u;
    int group, index;
    do {
      u = uniform() * total;
      for (group = highest; group && u >= sums[group]; group--) u -= sums[group];
    } while (!group);
    do {
      u = uniform() * sizes[group];
      index = members[group][(int)u];
      u = (u - (int)u) * limit[group];
    } while (u >= nodes[index].rate);

    Node *node = nodes + index;
    if (u < node->infection) {
      node->s--, node->i++;
    } else if (u < node->infection + gamma_ * node->i) {
      node->i--, node->r++, recovered++;
    } else {
      uint64_t word = draw();
      int degree = offsets[index + 1] - offsets[index];
      int other = targets[offsets[index] + (((word >> 32) * degree) >> 32)];
      int who = ((word & 0xffffffff) * (node->s + node->i + node->r)) >> 32;
      int isS = who < node->s, isR = who >= node->s + node->i, isI = !isS & !isR;
      node->s -= isS, node->i -= isI, node->r -= isR;
      nodes[other].s += isS, nodes[other].i += isI, nodes[other].r += isR;
      update(other);
    }
    update(index);
  }
  printf("%ld %ld %f\n", events, recovered, (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
