# A limit cycle in a logistic population, and how it depends on the birth rate (Barz, figures 58 and
# 59). Under a second.
model: compartments
definition: si-logistic
parameters: { nu: [0.018, 0.022, 0.026] }
analysis:
  sensitivity: { of: final_I }
