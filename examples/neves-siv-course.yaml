# The mean course of infection against vaccination (Neves, figures 3.7 and 3.8), in the series
# table. About 10 CPU seconds.
model: siv-percolation
replicas: 2048
parameters:
  size: 200
  beta: 0.85
  epsilon: 0.0025
  generations: 1000
