# The rise of the true critical point with mobility (compare Cruz, figure 5.11). About 21 CPU
# minutes.
model: sir-spreading
parameters:
  dilution: 0.2
  mobility: [0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1]
search:
  between: [0.01, 0.3]
  tolerance: 0.0015
