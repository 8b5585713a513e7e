# The same epidemic as equations, as single events and as individuals (Barz, sections 8.5 to 8.8).
# Chance ends some outbreaks early and delays others, so their mean peak is lower. About a second.
model: compartments
definition: sir
replicas: 1024
parameters:
  solver: [rk4, gillespie, agents]
  beta: 1.5
  gamma: 0.12
  N0: 500
  duration: 40
  record_every: 0.5
