# How well do the mean-field theories give the endemic density? This solves the HMF and QMF equations
# of Silva's section 3.1 on the graph that is simulated. Both leave out that infected nodes lie next to
# each other, and so come out too high. Diffusion breaks up those clusters.
model: sis-network
parameters:
  nodes: 10000
  gamma: 2.75
  d: [0, 5]
  relax: 100
  average: 1000
  lambda: { from: 0.05, to: 0.17, step: 0.01 }
analysis:
  densities: true
