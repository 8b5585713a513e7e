# How the threshold vanishes with the number of nodes, for each of Silva's figures of it, on four
# graphs of each size. His graphs have up to 1e7 nodes. On these smaller ones the exponents are only
# near his: -0.23(2) for gamma = 2.75 and d = 0, where he has -0.25. For gamma = 3.5, the steeper
# fall that he finds at d = 2.5 and 10 shows only on his largest graphs. For his sizes, add --set
# 'nodes=[1e4, 1e5, 1e6, 1e7]', with a longer average.
model: sis-network
parameters:
  nodes: [3000, 10000, 30000]
  sample: [0, 1, 2, 3]
  relax: 500
  average: 5000
cases:
  - { gamma: 2.25, diffusion: simple, d: [0, 30] } # figure 5.2
  - { gamma: 2.75, diffusion: simple, d: [0, 2.5, 10, 30] } # figure 5.3b
  - { gamma: 3.5, diffusion: simple, d: [0, 2.5, 10, 30] } # figure 5.13b
  - { gamma: 2.25, diffusion: biased, d: 10 } # figure 5.15c
  - { gamma: 2.75, diffusion: biased, d: 10 } # figure 5.16b
search:
  between: [0.003, 0.3]
  tolerance: 4%
  max_replicas: 200
analysis:
  scaling: { of: lambda, over: nodes }
