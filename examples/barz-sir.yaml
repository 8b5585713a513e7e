# A first model of your own: SIR among 500 people, at two rates of transmission. With beta = 1.5 it
# is Barz's figure 6, where the infected peak at about 360 after 6 days. Try "episweep explore" on
# it too.
model: compartments
definition:
  stocks: { S: 499, I: 1, R: 0 }
  variables: { N: S + I + R }
  flows:
    - { from: S, to: I, rate: beta * S * I / N, infection: true }
    - { from: I, to: R, rate: gamma * I }
parameters: { beta: [1, 1.5], gamma: 0.12, solver: rk4, dt: 0.1, duration: 40, record_every: 0.5 }
