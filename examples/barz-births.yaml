# Births in proportion to the population, which the disease slowly wears down (Barz, figures 27 to
# 29). Under a second.
model: compartments
definition: sir-births
parameters: { solver: map }
