# Susceptibility and lifespan against lambda, on networks with outlying hubs. Figure 5.11 of Silva
# has this size: the lifespan soars where the susceptibility peaks. His figures 5.12a and 5.18 have
# 1e7 nodes. At this size, d = 0 gives one broad peak where he resolves several. With biased
# diffusion the susceptibility stays low and differs from graph to graph, as he finds. The run warns
# that the first two cases rest on one graph, and that a few points far below the peak have not
# relaxed.
model: sis-network
parameters:
  nodes: 100000
  gamma: 3.5
  relax: 500
  average: 20000
cases:
  - { d: 10, lambda: { from: 0.1, to: 0.13, step: 0.002 } } # figure 5.11
  - { d: 0, lambda: { from: 0.06, to: 0.13, step: 0.005 } } # with the above, figure 5.12a
  - { d: 2.5, diffusion: biased, sample: [0, 1], lambda: { from: 0.01, to: 0.07, step: 0.005 } } # figure 5.18
