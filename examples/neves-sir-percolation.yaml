# Spanning curves of SIR for six sizes (Neves, figure 4.5), with his 10,000 runs a point. Half of
# the outbreaks span at gamma = 0.181 for size 30, and at 0.176 for size 100.
model: sir-percolation
replicas: 10000
parameters:
  size: [30, 40, 50, 60, 80, 100]
  gamma: { from: 0.1, to: 0.26, step: 0.004 }
