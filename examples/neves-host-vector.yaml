# A disease that mosquitoes carry (Neves, figure 1.7), and its r0, his (1.0.66). Under a second.
model: compartments
definition: host-vector
analysis: { equilibrium: true }
