# The rise of the true critical point with mobility, at dilution 0.2. Cruz's curve for that dilution
# (figure 5.11) is his estimate from 500 steps: it lies lower, and dips at mobility 1, which this
# does not. About 21 CPU minutes.
model: sir-spreading
parameters:
  dilution: 0.2
  mobility: [0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1]
search:
  between: [0.01, 0.3]
  tolerance: 0.0015
