# Susceptibility and lifespan against lambda, where several peaks compete (Silva, figures 5.11, 5.12a
# and 5.18). About TIME. For his size, add --set nodes=1e7, with a longer relax and average.
model: sis-network
parameters:
  nodes: 30000
  gamma: 3.5
  diffusion: [simple, biased]
  d: [0, 10]
  relax: 500
  average: 5000
  lambda: { from: 0.02, to: 0.22, step: 0.01 }
