# SI on a network, simulated and by Martinez's equations for the chance that each node is infected.
# On the complete graph the equations give the logistic curve, with the rate beta (N - 1). They
# treat neighbours as independent, so they run ahead of the simulation, and further ahead on a
# sparse graph. In all three kinds of graph, beta times the mean degree is about 1. The slides have
# no such figure.
model: si-network
parameters:
  nodes: 1000
  duration: 20
cases:
  - { network: complete, beta: 0.001 }
  - { network: random-regular, degree: 10, beta: 0.1, sample: [0, 1] }
  - { network: barabasi-albert, links: 5, beta: 0.1, sample: [0, 1] }
