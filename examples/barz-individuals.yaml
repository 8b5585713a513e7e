# Single runs of Barz's model of individuals (section 8.6), in the table courses. In figures 13 and 18,
# each is infected with a chance of 0.3 a day, whoever else is. In figure 23 that chance is the
# infected share. Barz's tool, Insight Maker, turns a chance p in a day into the rate -log(1 - p).
# The text gives the duration of figure 18 alone.
model: compartments
definition:
  stocks: { S: people - I0, I: I0, R: 0 }
  variables:
    # Once all are infected, nobody is left to infect, but the rate must stay finite.
    chance: if(contagious, min(I / people, 0.999), 0.3)
  flows:
    - { from: S, to: I, rate: -log(1 - chance) * S }
    - { from: I, to: R, rate: -log(1 - 0.2) * I }
replicas: 1024
parameters: { solver: gillespie, record_every: 0.5 }
cases:
  - { people: 1, I0: 0, contagious: 0, duration: 20 } # figure 13
  - { people: 300, I0: 0, contagious: 0, duration: 10 } # figure 18
  - { people: 300, I0: 1, contagious: 1, duration: 30 } # figure 23
