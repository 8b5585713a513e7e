# How an outbreak at the critical point shrinks with the lattice. Cruz quotes an exponent of -0.185
# for these sizes; it tends to -5/24. About 25 CPU seconds.
model: sir-outbreak
replicas: 8192
parameters:
  size: [10, 20, 40, 80, 160, 320]
  c: 0.22
analysis:
  scaling: { of: recovered, over: size }
