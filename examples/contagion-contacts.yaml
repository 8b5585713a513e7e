# SEIR on a file of contacts. A pupil is infected at a rate of beta for each minute a day that is
# spent with someone infectious. The latent and infectious times have gamma distributions, in days.
model: contagion
definition:
  stocks: { S: 0, E: 1, I: 0, R: 0 }
  flows:
    - { from: S, to: E, rate: beta * S * I, infection: true }
    - { from: E, to: I, delay: { mean: 3, sd: 1 } }
    - { from: I, to: R, delay: { mean: 4, sd: 2 } }
replicas: 4096
parameters:
  network: file
  path: contagion-contacts.csv
  weight_column: minutes
  beta: [0.001, 0.002, 0.004, 0.008]
  duration: 120
