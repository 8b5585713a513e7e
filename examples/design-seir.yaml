# Which of four uncertain numbers decides the height and the day of an epidemic's peak?
model: compartments
definition:
  stocks: { S: 100000 - I0, E: 0, I: I0, R: 0 }
  variables: { N: S + E + I + R }
  flows:
    - { from: S, to: E, rate: R0 / infectious_days * S * I / N }
    - { from: E, to: I, rate: E / latent_days }
    - { from: I, to: R, rate: I / infectious_days }
parameters:
  duration: 400
  record_every: 4
design:
  kind: sobol
  points: 512
  ranges:
    R0: { from: 1.5, to: 3.5 }
    latent_days: { from: 2, to: 6 }
    infectious_days: { from: 3, to: 8 }
    I0: { from: 1, to: 100, scale: log }
  indices: [peak_I, peak_time_I]
