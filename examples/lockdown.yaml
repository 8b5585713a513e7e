# A lockdown that starts when 500 are infected, and is lifted when 100 are left. The stock contact has
# no flows, and so serves as a switch. The equations, and the mean of random runs.
model: compartments
definition:
  stocks: { S: 9990, I: 10, R: 0, contact: 1, lockdowns: 0 }
  variables: { N: S + I + R }
  flows:
    - { from: S, to: I, rate: beta * contact * S * I / N, infection: true }
    - { from: I, to: R, rate: gamma * I }
  events:
    - { when: I > start and contact == 1, set: { contact: 0.4, lockdowns: lockdowns + 1 } }
    - { when: I < lift, set: { contact: 1 } }
parameters:
  { beta: 0.5, gamma: 0.25, start: 500, lift: 100, solver: [rk45, gillespie], duration: 200 }
