# Spanning curves of SIR for six sizes (Neves, figure 4.5). About 70 CPU seconds.
model: sir-percolation
replicas: 10000
parameters:
  size: [30, 40, 50, 60, 80, 100]
  gamma: { from: 0.1, to: 0.26, step: 0.004 }
