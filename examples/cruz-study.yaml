# Cruz's whole study: the c with the best r2, and its theta, for 57 cells (tables 5.1 to 5.8,
# figures 5.4 and 5.11, and the growth curves of figures 5.2, 5.3 and 5.5 to 5.10). From mobility
# 0.6 on, his c is often below ours; docs/validation.md compares each cell.
#
# The c with the best r2 is Cruz's estimate from 500 steps. It lies below the true critical c, so
# theta comes out above the true 0.5845. The method asymptotic gives the true point: see
# phase-diagram.yaml. At dilution 0.3 and 0.35 without mobility, his c is
# a false maximum of r2 inside the epidemic phase, and the run warns of it.
model: sir-spreading
replicas: 4096
parameters:
  size: 240
  steps: 500
# Seven values of c around Cruz's result, with more above it where agents move fast, because the
# maximum lies higher there. Our copy of his thesis lacks table 5.7, for dilution 0.35.
cases:
  - { dilution: 0, mobility: 0, c: { from: 0.205, to: 0.235, step: 0.005 } }
  - { dilution: 0.05, mobility: 0, c: { from: 0.1875, to: 0.2085, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.1, c: { from: 0.195, to: 0.216, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.2, c: { from: 0.195, to: 0.216, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.3, c: { from: 0.1985, to: 0.2195, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.4, c: { from: 0.1985, to: 0.2195, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.6, c: { from: 0.1985, to: 0.223, step: 0.0035 } }
  - { dilution: 0.05, mobility: 0.8, c: { from: 0.1985, to: 0.2265, step: 0.0035 } }
  - { dilution: 0.05, mobility: 1, c: { from: 0.202, to: 0.23, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0, c: { from: 0.1625, to: 0.1835, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.1, c: { from: 0.177, to: 0.198, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.2, c: { from: 0.184, to: 0.205, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.3, c: { from: 0.1875, to: 0.2085, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.4, c: { from: 0.1895, to: 0.2105, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.6, c: { from: 0.1895, to: 0.214, step: 0.0035 } }
  - { dilution: 0.1, mobility: 0.8, c: { from: 0.1895, to: 0.2175, step: 0.0035 } }
  - { dilution: 0.1, mobility: 1, c: { from: 0.1875, to: 0.2155, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0, c: { from: 0.1375, to: 0.1585, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.1, c: { from: 0.1625, to: 0.1835, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.2, c: { from: 0.17, to: 0.191, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.3, c: { from: 0.177, to: 0.198, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.4, c: { from: 0.177, to: 0.198, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.6, c: { from: 0.1805, to: 0.205, step: 0.0035 } }
  - { dilution: 0.15, mobility: 0.8, c: { from: 0.1805, to: 0.2085, step: 0.0035 } }
  - { dilution: 0.15, mobility: 1, c: { from: 0.177, to: 0.205, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0, c: { from: 0.109, to: 0.13, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.1, c: { from: 0.145, to: 0.166, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.2, c: { from: 0.159, to: 0.18, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.3, c: { from: 0.1625, to: 0.1835, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.4, c: { from: 0.168, to: 0.189, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.6, c: { from: 0.1735, to: 0.198, step: 0.0035 } }
  - { dilution: 0.2, mobility: 0.8, c: { from: 0.1735, to: 0.2015, step: 0.0035 } }
  - { dilution: 0.2, mobility: 1, c: { from: 0.1665, to: 0.1945, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0, c: { from: 0.0805, to: 0.1015, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.1, c: { from: 0.127, to: 0.148, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.2, c: { from: 0.143, to: 0.164, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.3, c: { from: 0.152, to: 0.173, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.4, c: { from: 0.1555, to: 0.1765, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.6, c: { from: 0.161, to: 0.1855, step: 0.0035 } }
  - { dilution: 0.25, mobility: 0.8, c: { from: 0.1645, to: 0.1925, step: 0.0035 } }
  - { dilution: 0.25, mobility: 1, c: { from: 0.161, to: 0.189, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0, c: { from: 0.025, to: 0.046, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.1, c: { from: 0.109, to: 0.13, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.2, c: { from: 0.127, to: 0.148, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.3, c: { from: 0.1375, to: 0.1585, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.4, c: { from: 0.143, to: 0.164, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.6, c: { from: 0.152, to: 0.1765, step: 0.0035 } }
  - { dilution: 0.3, mobility: 0.8, c: { from: 0.152, to: 0.18, step: 0.0035 } }
  - { dilution: 0.3, mobility: 1, c: { from: 0.1555, to: 0.1835, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0, c: { from: 0.0095, to: 0.0305, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.1, c: { from: 0.088, to: 0.109, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.2, c: { from: 0.109, to: 0.13, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.3, c: { from: 0.123, to: 0.144, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.4, c: { from: 0.13, to: 0.151, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.6, c: { from: 0.1405, to: 0.165, step: 0.0035 } }
  - { dilution: 0.35, mobility: 0.8, c: { from: 0.1405, to: 0.1685, step: 0.0035 } }
  - { dilution: 0.35, mobility: 1, c: { from: 0.1405, to: 0.1685, step: 0.0035 } }
