# The threshold of site percolation and its exponent 1/nu, by a collapse of the spanning curves. The
# true values are 0.592746 and 3/4. Small sizes cost little and measure the corrections to scaling,
# and one large size then fixes the threshold.
model: site-percolation
replicas: 40960
parameters:
  size: [8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 256]
  p: { from: 0.55, to: 0.635, step: 0.0025 }
analysis:
  collapse: { of: spanning, over: size, exponent: 0 }
