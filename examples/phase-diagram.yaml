# Where is the true critical point in each of the 57 cells of Cruz's study, and do the exponents
# change with dilution and mobility? His own values, in cruz-study.yaml, are estimates from 500 steps.
model: sir-spreading
cases:
  - { dilution: 0, mobility: 0 }
  - dilution: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35]
    mobility: [0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1]
search:
  between: [0.01, 0.3]
  tolerance: 0.0003
