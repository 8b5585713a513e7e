# The route to chaos of the daily SIR map with a constant inflow (Barz, figure 36). At R0 = 140, I
# alternates between 796.04 and 1351.68, which is the cycle of figure 35. The run warns that S goes
# below zero, as it does in Barz's program. A little above R0 = 170 the map diverges.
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
  R0: { from: 100, to: 170, step: 0.025 }
  Lambda: 20
  gamma: 0.001
  mu: 0.015
  alpha: 0.0015
  solver: map
  duration: 3000
  record_every: 0
analysis:
  attractor: { of: I, discard: 2000 }
