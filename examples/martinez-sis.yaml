# SIS persists only for beta above gamma, where a share of 1 - gamma/beta stays infected. For gamma
# = 0 it is SI. Martinez's slides give the solution in closed form; the rates are ours.
model: compartments
definition: sis
parameters: { beta: 0.3, gamma: [0, 0.1, 0.2, 0.4], I0: 100, duration: 60 }
