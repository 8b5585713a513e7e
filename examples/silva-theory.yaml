# The mean-field thresholds against size (Silva, figures 5.3a, 5.13a, 5.15a and 5.15b), averaged
# over two networks of each. About 12 CPU seconds. For his sizes, add --set 'nodes=[1e4, 1e5, 1e6,
# 1e7]'.
model: sis-theory
parameters:
  nodes: [3000, 10000, 30000]
  gamma: [2.25, 2.75, 3.5]
  sample: [0, 1]
  diffusion: [simple, biased]
  d: [0, 2.5, 10, 30]
analysis:
  scaling: { of: qmf, over: nodes }
