# The mean course of SIR on a lattice (Neves, figures 3.4 to 3.6), in the series table. About 25 CPU
# seconds.
model: sir-percolation
replicas: 2048
parameters:
  size: 200
  gamma: 0.15
  generations: 800
