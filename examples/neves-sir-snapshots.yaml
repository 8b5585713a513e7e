# One SIR outbreak at six generations (Neves, figure 3.4), in the table fields, and the cluster in
# which it ends, in the table clusters. A quarter of the outbreaks die at once. The table outcomes
# says which, and "replica" under snapshots shows another than the first.
model: sir-percolation
replicas: 2048
parameters: { size: 200, gamma: 0.15 }
analysis:
  snapshots: { at: [1, 100, 200, 300, 400, 530] }
