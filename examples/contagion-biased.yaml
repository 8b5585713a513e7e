# The contact process on a scale-free network, with infected individuals that swap places with a
# neighbour. A susceptible individual is infected at lambda times the infected share of its neighbours.
# Biased swaps gather the infected on the hubs, which lowers the threshold.
model: contagion-stationary
definition: contact-process
parameters:
  network: ucm
  nodes: 2000
  exponent: 2.5
  diffusion: [simple, biased]
  d: 2
  relax: 200
  average: 5000
  lambda: { from: 0.2, to: 1.4, step: 0.1 }
