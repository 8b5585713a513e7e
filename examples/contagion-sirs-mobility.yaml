# The critical line of SIRS against mobility: Cruz's rules on a diluted lattice, with immunity that is
# lost. An epidemic can then go on for ever, and the exponents should be those of directed percolation.
model: contagion-spreading
definition:
  stocks: { S: 0, I: 1, R: 0 }
  flows:
    - { from: S, to: I, rate: (1 - c) * S * I / 4, infection: true }
    - { from: I, to: R, rate: c * I }
    - { from: R, to: S, rate: waning * R }
control: c
parameters:
  network: square
  solver: agents
  dilution: 0.2
  mobility: [0.1, 0.4, 1]
  waning: 0.3
search:
  between: [0.1, 0.6]
  tolerance: 2%
