# The fall of the critical point with dilution (Cruz, figure 5.4), by his rule but with no grid to
# choose. At dilution 0.3 it gives c = 0.061, since his 0.0355 is a false maximum of r2 inside the
# epidemic phase. At his last dilution, 0.35, there is no other maximum, so it is left out.
#
# The c with the best r2 is Cruz's estimate from 500 steps. It lies below the true critical c, so
# theta comes out above the true 0.5845. The method asymptotic gives the true point: see
# asymptotic.yaml.
model: sir-spreading
parameters:
  size: 240
  steps: 500
  dilution: [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]
search:
  between: [0.01, 0.3]
  tolerance: 0.0015
  method: best-r2
