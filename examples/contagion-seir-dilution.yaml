# The critical rate of SEIR on a lattice with empty sites. Without them it is 4.66571, as for SIR
# (Tomé and Ziff, 2010), since a latent stage does not change who infects whom.
model: contagion-spreading
definition:
  stocks: { S: 0, E: 0, I: 1, R: 0 }
  flows:
    - { from: S, to: E, rate: lambda * S * I / neighbours, infection: true }
    - { from: E, to: I, rate: 2 * E }
    - { from: I, to: R, rate: I }
control: lambda
parameters:
  network: square
  dilution: [0, 0.1, 0.2]
search:
  between: [1, 20]
  tolerance: 1%
