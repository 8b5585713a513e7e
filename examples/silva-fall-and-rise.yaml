# With simple diffusion the threshold first falls with d and then rises, and with biased diffusion it
# only falls (Silva, figures 5.1, 5.12 and 5.14), on graphs large enough to tell. About 14 CPU minutes.
model: sis-network
parameters:
  nodes: 100000
  gamma: [2.75, 3.5]
  relax: 500
  average: 20000
cases:
  - { diffusion: simple, d: [0, 1, 2.5, 10, 30] }
  - { diffusion: biased, d: [1, 2.5, 10] }
search:
  between: [0.003, 0.3]
  tolerance: 1%
  max_replicas: 200
