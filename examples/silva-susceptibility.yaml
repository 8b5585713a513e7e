# Susceptibility and lifespan against lambda, for a network with outlying hubs (Silva, figures 5.11,
# 5.12a and 5.18). About 30 CPU seconds. For his size, add --set nodes=1e7, with a longer relax and
# average.
model: sis-network
parameters:
  nodes: 10000
  gamma: 3.5
  relax: 500
  average: 5000
cases:
  - { d: [0, 10], lambda: { from: 0.08, to: 0.2, step: 0.005 } }
  - { d: 10, diffusion: biased, lambda: { from: 0.005, to: 0.08, step: 0.005 } }
