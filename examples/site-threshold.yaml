# The threshold of site percolation, 0.592746, as the limit of the critical p of ever larger
# lattices.
model: site-percolation
parameters:
  size: [16, 24, 32, 48, 64, 96, 128]
search:
  between: [0.5, 0.7]
  tolerance: 0.0001
analysis:
  scaling: { of: p, over: size, form: limit }
