"""An outbreak as a branching process. Usage: branching.py R0 GENERATIONS SEED REPLICAS

Each case infects a geometric number of others, with mean R0. At the critical point, R0 = 1, an
outbreak lasts for n generations with a chance of exactly 1 / (n + 1).
"""
import random
import sys

r0, generations = float(sys.argv[1]), int(sys.argv[2])
random.seed(int(sys.argv[3]))
LARGE = 200  # An outbreak of so many cases is taken to last.

print("survival duration")
for _ in range(int(sys.argv[4])):
    cases, duration = 1, 0
    while 0 < cases < LARGE and duration < generations:
        infectious, cases = cases, 0
        while infectious:
            if random.random() < r0 / (1 + r0):
                cases += 1
            else:
                infectious -= 1
        duration += 1
    print((generations + 1) * (cases > 0), generations if cases else duration)
