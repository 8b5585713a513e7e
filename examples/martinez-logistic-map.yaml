# The logistic map, which Martinez derives from Verhulst's law, doubles its period at r = 3, 3.449
# and 3.544, and turns chaotic near 3.570.
model: compartments
definition: logistic-map
parameters: { r: { from: 2.8, to: 4, step: 0.001 }, duration: 4000, record_every: 0 }
analysis:
  attractor: { of: x }
