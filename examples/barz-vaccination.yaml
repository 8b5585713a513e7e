# No outbreak starts once the vaccinated share p is above 1 - gamma/beta (Barz, equation 24): there,
# peak_I is the one first case. Barz has no figure of this.
model: compartments
definition: sir-vaccination
parameters:
  beta: { from: 0.2, to: 1, step: 0.02 }
  p: { from: 0, to: 0.95, step: 0.025 }
  duration: 400
  record_every: 0
