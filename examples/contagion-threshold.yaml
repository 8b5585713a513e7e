# A threshold rule: an individual adopts a behaviour only once two of its eight neighbours have, and
# gives it up for good at rate 1. A few adopters do not spread it, and above some share they take most
# of the lattice.
model: contagion
definition:
  stocks: { S: 0, I: share, R: 0 }
  flows:
    - { from: S, to: I, rate: 'S * if(I >= 2, beta, 0)', infection: true }
    - { from: I, to: R, rate: I }
parameters:
  network: moore
  size: 100
  beta: [2, 6]
  share: [0.005, 0.01, 0.02, 0.05, 0.1]
  duration: 30
  record_every: 0.25
