# With simple diffusion the threshold first falls with d and then rises (Silva, figures 5.1b and
# 5.12b). With biased diffusion it only falls (figure 5.14b). This has one graph of 1e5 nodes for
# each gamma, where he has 1e7 nodes, so the thresholds are higher than his. For biased diffusion at
# gamma = 3.5 he finds no transition (figure 5.18). There the peak is low and broad, and two of those
# searches end with a warning, short of the tolerance. The run also warns that its errors leave out
# the choice of graph; sweep sample to see that.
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
