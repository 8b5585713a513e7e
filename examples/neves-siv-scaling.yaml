# The critical vaccination rate for 15 sizes and 4 values of beta, and its power law (Neves, tables
# 4.1 to 4.3, figures 4.10 and 4.11).
model: siv-percolation
parameters:
  size: { from: 30, to: 100, step: 5 }
  beta: [0.25, 0.5, 0.75, 1]
search:
  between: [0.0005, 0.02]
  tolerance: 0.25%
analysis:
  scaling: { of: epsilon, over: size }
