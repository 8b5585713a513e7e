# No outbreak starts once a share of 1 - gamma/beta is vaccinated (Barz, section 8.4). About a second.
model: compartments
definition: sir-vaccination
parameters:
  beta: { from: 0.2, to: 1, step: 0.02 }
  p: { from: 0, to: 0.95, step: 0.025 }
  duration: 400
  record_every: 0
