# Measles among 500 people (after Barz, figure 41): the exposed peak on day 26, the ill on day 32.
# Under a second.
model: compartments
definition: seir
parameters: { beta: 1.5, sigma: 1/12, gamma: 1/8, N0: 500, solver: rk4, duration: 70 }
