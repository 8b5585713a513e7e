/*
 * The baseline for sir-spreading: Cruz's algorithm, which visits every site at every step of every
 * replica. It uses byte arrays and xoshiro256+, as a careful C programmer would.
 *
 * Usage: full-sweep SIZE STEPS DILUTION MOBILITY C REPLICAS SEED
 * Prints one line a replica: the number of infected agents at t = 0 ... STEPS. The last line is
 * the CPU time in seconds.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { EMPTY, SUSCEPTIBLE, INFECTED, RECOVERED };

static uint64_t s[4];

static inline double uniform(void) {
  const uint64_t result = s[0] + s[3], t = s[1] << 17;
  s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= t;
  s[3] = s[3] << 45 | s[3] >> 19;
  return (int64_t)(result >> 11) * 0x1.0p-53;
}

static void seed(uint64_t x) {
  for (int i = 0; i < 4; i++) { /* splitmix64 */
    uint64_t z = x += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    s[i] = z ^ z >> 31;
  }
}

int main(int argc, char **argv) {
  if (argc != 8) return 2;
  const int size = atoi(argv[1]), steps = atoi(argv[2]), replicas = atoi(argv[6]);
  const double dilution = atof(argv[3]), mobility = atof(argv[4]), c = atof(argv[5]);
  const int sites = size * size;
  uint8_t *now = malloc(sites), *next = malloc(sites), *claims = calloc(sites, 1);
  int *winner = malloc(sites * sizeof *winner), *claimed = malloc(sites * sizeof *claimed);
  seed(strtoull(argv[7], NULL, 10));

  for (int replica = 0; replica < replicas; replica++) {
    for (int i = 0; i < sites; i++) now[i] = uniform() < dilution ? EMPTY : SUSCEPTIBLE;
    now[size / 2 * size + size / 2] = INFECTED;
    int infected = 1;
    printf("1");

    for (int t = 1; t <= steps; t++) {
      int claimed_count = 0;
      for (int y = 0; y < size; y++) {
        const int row = y * size;
        const int above = (y ? y - 1 : size - 1) * size, below = (y + 1 < size ? y + 1 : 0) * size;
        for (int x = 0; x < size; x++) {
          const int i = row + x;
          const uint8_t health = next[i] = now[i];
          if (health == EMPTY) continue;
          const int around[4] = {row + (x ? x - 1 : size - 1), row + (x + 1 < size ? x + 1 : 0),
                                 above + x, below + x};
          if (health == SUSCEPTIBLE) {
            int k = 0;
            for (int d = 0; d < 4; d++) k += now[around[d]] == INFECTED;
            if (k && uniform() < (1 - c) * k / 4) next[i] = INFECTED, infected++;
          } else if (health == INFECTED && uniform() < c) {
            next[i] = RECOVERED, infected--;
          }
          if (uniform() >= mobility) continue;
          int empty[4], count = 0;
          for (int d = 0; d < 4; d++) empty[count] = around[d], count += now[around[d]] == EMPTY;
          if (!count) continue;
          const int target = empty[(int)(uniform() * count)];
          if (++claims[target] == 1) claimed[claimed_count++] = target, winner[target] = i;
          else if (uniform() * claims[target] < 1) winner[target] = i;
        }
      }
      for (int j = 0; j < claimed_count; j++) {
        const int target = claimed[j];
        next[target] = next[winner[target]];
        next[winner[target]] = EMPTY;
        claims[target] = 0;
      }
      uint8_t *swap = now;
      now = next, next = swap;
      printf(" %d", infected);
    }
    printf("\n");
  }
  printf("%f\n", (double)clock() / CLOCKS_PER_SEC);
  return 0;
}
