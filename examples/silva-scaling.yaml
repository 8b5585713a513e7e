# How the threshold vanishes with the number of nodes (Silva, figures 5.2, 5.3b, 5.13b, 5.15c and
# 5.16). About 5 CPU minutes. For his sizes, add --set 'nodes=[1e4, 1e5, 1e6, 1e7]', with a longer
# average.
model: sis-network
parameters:
  nodes: [10000, 30000, 100000]
  gamma: 2.75
  relax: 500
  average: 5000
cases:
  - { diffusion: simple, d: [0, 2.5, 10, 30] }
  - { diffusion: biased, d: [2.5, 10] }
search:
  between: [0.003, 0.2]
  tolerance: 4%
  max_replicas: 100
analysis:
  scaling: { of: lambda, over: nodes }
