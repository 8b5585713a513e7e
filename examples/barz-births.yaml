# Births in proportion to the population, which the disease slowly wears down (Barz, figures 27 and
# 28; figure 29 is the same I against N). After 1,000 days, 216 are infected.
model: compartments
definition: sir-births
parameters: { solver: map }
