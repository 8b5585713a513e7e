# The route to chaos of the daily SIR map with a constant inflow (Barz, figures 35 and 36): 3,000
# values of R0, for 3,000 steps each. About 2 s. S goes below zero, as it does in the paper.
model: compartments
definition:
  stocks: { S: 10000, I: 100, R: 0 }
  variables: { N: S + I + R }
  flows:
    - { from: S, to: I, rate: R0 * (gamma + mu + alpha) * S * I / N, infection: true }
    - { from: I, to: R, rate: gamma * I }
    - { to: S, rate: Lambda }
    - { from: S, rate: mu * S }
    - { from: I, rate: (mu + alpha) * I }
    - { from: R, rate: mu * R }
parameters:
  R0: { from: 110.02, to: 170, step: 0.02 }
  Lambda: 20
  gamma: 0.001
  mu: 0.015
  alpha: 0.0015
  solver: map
  duration: 3000
  record_every: 0
analysis:
  attractor: { of: I, discard: 2000 }
