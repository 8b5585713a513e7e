# How long does an epidemic live on a hub? These are the simulations of Silva's figure 5.9b, where the
# lifespan grows exponentially with the number of leaves. silva-star.yaml has the master equation's
# lines for it.
model: sis-network
parameters:
  network: star
  leaf_degree: 3
  lambda: 0.05
  average: 50000
cases:
  - { d: [0, 2.5], nodes: { from: 251, to: 1751, step: 250 } }
  - { d: 10, nodes: { from: 501, to: 4001, step: 500 } }
analysis:
  scaling: { of: lifespan, over: nodes, form: exponential }
