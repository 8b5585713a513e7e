# The mean course of SIR on a lattice (Neves, figure 3.5), in the series table. The mean is over all
# runs, and about a quarter of them die out early, so it ends with 0.69 recovered. The curve in
# Neves's published data is one outbreak that spread, and ends at 0.91.
model: sir-percolation
replicas: 2048
parameters:
  size: 200
  gamma: 0.15
  generations: 800
