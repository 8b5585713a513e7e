# Does a hub on its own have a phase transition? Silva's figure 5.5 simulates a star whose leaves have
# three links. Without diffusion (a), the susceptibility's peak grows with the star. With d = 10 (b) it
# does not, and moves as 1/nodes. The model sis-star gives the same curves by the master equation.
model: sis-network
parameters:
  network: star
  leaf_degree: 3
  average: 20000
cases:
  - { d: 0, nodes: 1001, lambda: { from: 0.02, to: 0.1, count: 12, scale: log } }
  - { d: 0, nodes: 3001, lambda: { from: 0.012, to: 0.06, count: 12, scale: log } }
  - { d: 0, nodes: 10001, lambda: { from: 0.007, to: 0.035, count: 12, scale: log } }
  - { d: 10, nodes: 1001, lambda: { from: 0.04, to: 0.2, count: 12, scale: log } }
  - { d: 10, nodes: 3001, lambda: { from: 0.014, to: 0.07, count: 12, scale: log } }
  - { d: 10, nodes: 10001, lambda: { from: 0.004, to: 0.02, count: 12, scale: log } }
analysis:
  scaling: { of: lambda, over: nodes }
