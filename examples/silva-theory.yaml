# The mean-field thresholds against size, for each of Silva's figures of them, on four graphs of
# each size. His graphs have up to 1e7 nodes. On these smaller ones, QMF with biased diffusion has
# an exponent of -0.43 to -0.48, where he has -0.5. For gamma = 3.5 the hubs are too small for his
# -0.4 at every d above 0. The exponents of HMF need "of: hmf" below. For his sizes, add --set
# 'nodes=[1e4, 1e5, 1e6, 1e7]'.
model: sis-theory
parameters:
  nodes: [3000, 10000, 30000]
  sample: [0, 1, 2, 3]
  d: [0, 2.5, 10, 30]
cases:
  - { gamma: 2.75, diffusion: simple } # figure 5.3a
  - { gamma: 3.5, diffusion: simple } # figure 5.13a
  - { gamma: 2.25, diffusion: biased } # figures 5.15a and 5.15b
  - { gamma: 2.75, diffusion: biased } # figure 5.16b
analysis:
  scaling: { of: qmf, over: nodes }
