# Measles among 500 people (Barz, figure 41): the exposed peak at about 250 near day 26, and the ill
# at 131 on day 32. Those heights need gamma = 0.12, as in Barz's SIR model. The text beside the
# figure gives 1/8, with which the ill peak at 127.
model: compartments
definition: seir
parameters: { beta: 1.5, sigma: 1/12, gamma: 0.12, N0: 500, solver: rk4, duration: 70 }
