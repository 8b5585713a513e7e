# Waning immunity gives damped waves (Barz, figure 51 and section 11.4). With beta = 0.5 and a year
# of immunity, their peaks are 413, 351, 343 and 342 days apart.
model: compartments
definition: seirs
parameters: { solver: map }
cases:
  - { beta: 0.5, omega: 1/365 }
  - { beta: 0.7, omega: 1/365 }
  - { beta: 0.5, omega: 1/180 }
analysis:
  peaks: { of: I }
  equilibrium: true
