# The share of agents that an outbreak reaches, against c (Cruz, the left panels of figures 5.2, 5.3
# and 5.5 to 5.10). These are four of his nine sizes; add 30, 80, 120, 160 and 240 for the rest, at
# many times the cost.
model: sir-outbreak
replicas: 2048
parameters:
  size: [10, 20, 40, 60]
  c: { from: 0.02, to: 0.26, step: 0.02 }
cases:
  - { dilution: 0, mobility: 0 }
  - { dilution: [0.1, 0.2, 0.3], mobility: [0, 0.1, 0.2, 0.4, 0.6, 1] }
