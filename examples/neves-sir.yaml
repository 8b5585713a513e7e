# SIR without and with births and deaths (Neves, figures 1.2 and 1.4). The first outbreak ends, and
# the second settles with 5% infected. He starts from one infected person but does not give the
# population, so his curves may be shifted in time against these, which are for 1,000 people.
model: compartments
definition: sir-births
parameters: { beta: 0.85, gamma: 0.15, alpha: 0, N0: 1000, I0: 1, immune: 0, duration: 200 }
cases:
  - { mu: 0, nu: 0 }
  - { mu: 0.01, nu: 0.01 }
