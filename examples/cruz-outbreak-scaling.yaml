# How an outbreak at the critical point shrinks with the lattice (Cruz, figure 3.5, after Arashiro
# and Tomé). He quotes an exponent of -0.185 for sizes 10 to 320. This gives -0.20, and the limit is
# -5/24.
model: sir-outbreak
replicas: 8192
parameters:
  size: [10, 20, 40, 80, 160, 320]
  c: 0.22
analysis:
  scaling: { of: recovered, over: size }
