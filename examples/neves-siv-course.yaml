# The mean course of infection against vaccination (Neves, figure 3.8), in the series table.
# Vaccination fences the infection in at 0.27 of the sites. His figure stops there, at generation
# 373; this goes on to 1,000.
model: siv-percolation
replicas: 2048
parameters:
  size: 200
  beta: 0.85
  epsilon: 0.0025
  generations: 1000
