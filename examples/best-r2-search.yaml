# The fall of the critical point with dilution (Cruz, figure 5.4), by his rule but with no grid to
# choose. About 150 CPU seconds.
model: sir-spreading
parameters:
  size: 240
  steps: 500
  dilution: [0, 0.1, 0.2, 0.3]
search:
  between: [0.01, 0.3]
  tolerance: 0.0015
  method: best-r2
