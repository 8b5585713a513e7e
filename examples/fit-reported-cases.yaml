# Daily reports of new cases, with dates and gaps. The fit finds the transmission rate, the number infected
# on 1 March, and the share of cases that is reported. The data are made up, with beta = 0.6, I0 = 10 and
# rho = 0.3.
model: compartments
definition: seir
parameters: { N0: 100000, sigma: 1/3, gamma: 1/5 }
fit:
  data: fit-reported-cases.csv
  start: 2024-03-01
  observe: { cases: rho * new(I) }
  noise: negative-binomial
  free: { beta: [0.1, 5], I0: [0.1, 1000], rho: [0, 1] }
