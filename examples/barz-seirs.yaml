# Waning immunity gives damped waves, ever closer together (Barz, sections 11.3 and 11.4). Under a
# second.
model: compartments
definition: seirs
parameters: { solver: map }
cases:
  - { beta: 0.5, omega: 1/365 }
  - { beta: 0.7, omega: 1/365 }
  - { beta: 0.5, omega: 1/180 }
analysis:
  peaks: { of: I, prominence: 0.5 }
  equilibrium: true
