# The threshold against the rate of diffusion d, beside HMF and QMF, on one graph of 1e4 nodes for
# each gamma. It is a quick version of Silva's figures for 1e7 nodes, so its thresholds are higher
# than his. It shows the steep fall under biased diffusion. The shallow minimum under simple
# diffusion needs larger graphs: see silva-fall-and-rise.yaml. The run warns that its errors leave
# out the choice of graph; sweep sample to see that.
model: sis-network
parameters:
  nodes: 10000
  relax: 500
  average: 5000
cases:
  - { diffusion: simple, gamma: [2.25, 2.75, 3.5], d: [0, 2.5, 10] } # figures 5.1 and 5.12b
  - { diffusion: biased, gamma: [2.25, 2.75], d: [0, 2.5, 10] } # figure 5.14
search:
  between: [0.003, 0.3]
  tolerance: 4%
  max_replicas: 200
