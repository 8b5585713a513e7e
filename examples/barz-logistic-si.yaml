# A yearly cycle in a logistic population (Barz, figure 58, at nu = 0.022), and how the population N
# depends on the birth rate nu (figure 59, at the five other values, which are those of Barz's
# notebook). At the lowest rate the population dies out.
model: compartments
definition: si-logistic
parameters: { nu: [0.011, 0.01925, 0.022, 0.0275, 0.03575, 0.044] }
analysis:
  sensitivity: { of: final_I }
