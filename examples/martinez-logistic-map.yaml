# The logistic map doubles its period into chaos. About a second.
model: compartments
definition: logistic-map
parameters: { r: { from: 2.8, to: 4, step: 0.001 }, duration: 4000, record_every: 0 }
analysis:
  attractor: { of: x }
