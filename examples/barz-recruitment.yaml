# With a constant inflow, the epidemic spirals into an endemic equilibrium (Barz, figures 30 and 31;
# figure 32 is the same N against I). Barz's I = 38.14 and N = 1591.56 are the values on day 1,000.
# The equilibrium table has the limit, I = 37.91.
model: compartments
definition: sir-recruitment
parameters: { solver: map }
analysis: { equilibrium: true }
