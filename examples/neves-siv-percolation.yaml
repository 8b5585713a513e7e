# Spanning curves of SIV for Neves's six sizes, each around its own critical point (figure 4.8). His
# figure 4.9 draws them against epsilon over that point, and so does the report, from the table
# collapsed. The curves never cross, so the collapse warns that there is no critical point for an
# infinite lattice.
model: siv-percolation
replicas: 10000
cases:
  - { size: 30, epsilon: { from: 0.008, to: 0.024, count: 17 } }
  - { size: 40, epsilon: { from: 0.007, to: 0.0166, count: 17 } }
  - { size: 50, epsilon: { from: 0.006, to: 0.014, count: 17 } }
  - { size: 60, epsilon: { from: 0.005, to: 0.0106, count: 17 } }
  - { size: 80, epsilon: { from: 0.004, to: 0.008, count: 17 } }
  - { size: 100, epsilon: { from: 0.003, to: 0.0062, count: 17 } }
analysis:
  collapse: { of: spanning, over: size, exponent: 0 }
