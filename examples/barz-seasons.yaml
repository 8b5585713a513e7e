# Influenza under a smooth season (Barz, figure 55). Under a second.
model: compartments
definition: seirs-cosine
parameters: { solver: map }
analysis:
  peaks: { of: percent_infected, height: 0.5, distance: 90, prominence: 0.1 }
