# SIR on a scale-free network, beside its mean-field equations. The hubs let an epidemic take off at a
# beta for which the equations, which give every node the mean degree, say that it dies out.
model: contagion
definition:
  stocks: { S: 0, I: 10, R: 0 }
  flows:
    - { from: S, to: I, rate: beta * S * I, infection: true }
    - { from: I, to: R, rate: gamma * I }
parameters:
  network: barabasi-albert
  nodes: 100000
  beta: [0.01, 0.02, 0.05, 0.1]
  gamma: 0.2
