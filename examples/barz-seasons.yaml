# Influenza under a smooth season (Barz, figure 55), with gamma = 1/5 as in Barz's notebook; the
# text gives 1/6. The column r0 holds for day 0, the height of the season.
model: compartments
definition: seirs-cosine
parameters: { solver: map }
analysis:
  peaks: { of: percent_infected, height: 0.5, distance: 90, prominence: 0.1 }
