# The generations until vaccination has fenced the infection in, which Neves asks for in his
# conclusions. They are in the column fenced_in of points. They are most near the critical epsilon:
# above it the fence closes early, and below it the infection soon runs out of lattice.
model: siv-percolation
replicas: 2048
parameters:
  size: [30, 100]
  beta: [0.5, 1]
  fencing: true
  epsilon: [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2]
