# SIS persists only for beta above gamma, and is SI for gamma = 0. Under a second.
model: compartments
definition: sis
parameters: { beta: 0.3, gamma: [0, 0.1, 0.2, 0.4], I0: 100, duration: 60 }
