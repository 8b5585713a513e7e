# Influenza under a school calendar (Barz, figure 56). Under a second.
model: compartments
definition: seirs-school
parameters: { solver: map }
analysis:
  peaks: { of: percent_infected, height: 0.5, distance: 90, prominence: 0.1 }
