# Cruz's estimate of the critical recovery probability c, for two dilutions and three mobilities:
# the c whose growth curve is closest to a power law. These are six of the cells of cruz-study.yaml.
#
# The c with the best r2 is Cruz's estimate from 500 steps. It lies below the true critical c, so
# theta comes out above the true 0.5845. The method asymptotic gives the true point: see
# phase-diagram.yaml.
model: sir-spreading
replicas: 2048
parameters:
  size: 240
  steps: 500
# The critical point moves from cell to cell, so each cell has its own values of c.
cases:
  - { dilution: 0.1, mobility: 0, c: { from: 0.166, to: 0.18, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.1, c: { from: 0.1805, to: 0.1945, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.4, c: { from: 0.193, to: 0.207, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0, c: { from: 0.1125, to: 0.1265, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.1, c: { from: 0.1485, to: 0.1625, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.4, c: { from: 0.1715, to: 0.1855, step: 0.0035 } }
