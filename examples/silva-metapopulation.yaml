# Does an epidemic persist more easily if individuals prefer to move to hubs? This is the SIS
# metapopulation of Silva's figure 2.10, with the biased diffusion that his chapter 6 proposes for it.
# Contacts grow with a node's population, so the crowded hubs keep the epidemic alive well below the
# beta = 0.2 that an average node would need.
model: metapopulation
definition:
  stocks: { S: 5, I: 0 }
  flows:
    - { from: S, to: I, rate: beta * S * I, infection: true }
    - { from: I, to: S, rate: I }
parameters:
  nodes: 200
  exponent: 2.25
  diffusion: [simple, biased]
  d: 1
  duration: 20
  beta: { from: 0.04, to: 0.24, step: 0.04 }
