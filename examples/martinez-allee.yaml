# With an Allee effect, a population below 200 dies out and one above it grows or shrinks to 1,000.
# The cubic law is from Martinez's slides, and the numbers are ours.
model: compartments
definition: allee
parameters: { x0: [100, 190, 210, 400, 1200], duration: 150 }
analysis: { equilibrium: true }
