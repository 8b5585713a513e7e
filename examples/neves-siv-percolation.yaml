# Spanning curves of SIV, each around its own critical point (Neves, figures 4.8 and 4.9). About 2
# CPU minutes.
model: siv-percolation
replicas: 10000
cases:
  - { size: 30, epsilon: { from: 0.008, to: 0.024, count: 17 } }
  - { size: 50, epsilon: { from: 0.006, to: 0.014, count: 17 } }
  - { size: 80, epsilon: { from: 0.004, to: 0.008, count: 17 } }
  - { size: 100, epsilon: { from: 0.003, to: 0.0062, count: 17 } }
