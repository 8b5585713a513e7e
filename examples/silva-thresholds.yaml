# The threshold against the rate of diffusion, beside HMF and QMF (Silva, figures 5.1, 5.12, 5.14
# and 5.17). About 70 CPU seconds. For his size, add --set nodes=1e7, with a longer relax and
# average.
model: sis-network
parameters:
  nodes: 10000
  gamma: [2.25, 2.75, 3.5]
  diffusion: [simple, biased]
  d: [0, 2.5, 10]
  relax: 500
  average: 5000
search:
  between: [0.003, 0.3]
  tolerance: 4%
  max_replicas: 100
