# The eight ways to treat the edges, for sizes 50 and 80 (Neves, figures 4.6 and 4.7). With an open
# boundary, far fewer outbreaks span, and the labelling makes little difference.
model: sir-percolation
replicas: 10000
parameters:
  size: [50, 80]
  boundary: [periodic, open]
  labelling: [open, periodic]
  direction: [one, either]
  gamma: { from: 0.14, to: 0.22, step: 0.005 }
