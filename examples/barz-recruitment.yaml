# With a constant inflow, the epidemic spirals into an endemic equilibrium (Barz, figures 30 to 32).
# Under a second.
model: compartments
definition: sir-recruitment
parameters: { solver: map }
analysis: { equilibrium: true }
