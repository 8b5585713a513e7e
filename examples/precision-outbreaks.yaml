# The mean size of an outbreak to 2%. Near the threshold, beta = gamma, sizes differ the most, and a
# point takes the most replicas.
model: compartments
definition: sir
parameters:
  solver: gillespie
  beta: [0.5, 0.8, 1, 1.5, 3]
  gamma: 1
  N0: 500
precision: { of: final_R, tolerance: 2% }
