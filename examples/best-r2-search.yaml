# The fall of the critical point with dilution (Cruz, figure 5.4), by his rule but with no grid to
# choose. About TIME.
model: sir-spreading
parameters:
  size: 240
  steps: 500
  dilution: { from: 0, to: 0.35, step: 0.05 }
search:
  between: [0.01, 0.3]
  tolerance: 0.001
  method: best-r2
