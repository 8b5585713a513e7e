# Infection races vaccination (Neves, figure 1.8), and vaccination wins: of 10,000 people, 5,593 end
# vaccinated and 4,398 infected. The start decides it. From one case in 1,000, the preset's default,
# infection wins.
model: compartments
definition: siv
parameters: { N0: 10000, I0: 1 }
