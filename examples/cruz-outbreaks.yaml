# The share of agents that an outbreak reaches, against c (Cruz, figures 5.2 to 5.10 on the left).
# About 2 CPU minutes.
model: sir-outbreak
replicas: 2048
parameters:
  size: 60
  c: { from: 0.04, to: 0.26, step: 0.02 }
cases:
  - { dilution: 0, mobility: 0 }
  - { dilution: [0.1, 0.2, 0.3], mobility: [0, 0.1, 0.2, 0.4, 0.6, 1] }
