# The measles outbreak of barz-sir.yaml as equations (Barz, figure 25), as single events and as
# individuals. Chance ends about 8% of the random outbreaks early, so their mean peak is lower.
# Barz's own model of individuals (section 8.6) is in barz-individuals.yaml.
model: compartments
definition: sir
replicas: 1024
parameters:
  solver: [rk4, gillespie, agents]
  beta: 1.5
  gamma: 0.12
  N0: 500
  duration: 40
  record_every: 0.5
