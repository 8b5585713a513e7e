# The true critical point and exponents without mobility. The search picks its own sizes and times.
model: sir-spreading
parameters:
  dilution: [0, 0.1, 0.2, 0.3]
search:
  between: [0.01, 0.3]
  tolerance: 0.0002
