# Influenza under a school calendar (Barz, figure 56). The peaks table has the seven peaks that Barz
# lists, from day 122 to day 2152. They need gamma = 1/5, although the text gives 1/6.
model: compartments
definition: seirs-school
parameters: { solver: map }
analysis:
  peaks: { of: percent_infected, height: 0.5, distance: 90, prominence: 0.1 }
