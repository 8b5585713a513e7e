# SIR from one infected individual among 500. With R0 = 2, half of the outbreaks die at once and half
# reach 80% of the population, so hardly any ends near the mean. See docs/distributions.md.
model: compartments
definition:
  stocks: { S: 499, I: 1, R: 0 }
  flows:
    - { from: S, to: I, rate: beta * S * I / 500, infection: true }
    - { from: I, to: R, rate: gamma * I }
replicas: 4096
parameters:
  solver: gillespie
  gamma: 0.2
  beta: [0.2, 0.4, 0.6]
keep: { outcomes: all, courses: 400 }
analysis:
  quantiles: [0.05, 0.25, 0.5, 0.75, 0.95]
