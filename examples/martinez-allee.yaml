# With an Allee effect, a population below 200 dies out and one above it thrives. Under a second.
model: compartments
definition: allee
parameters: { x0: [100, 190, 210, 400, 1200], duration: 150 }
analysis: { equilibrium: true }
