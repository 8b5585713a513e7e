# Vaccination fences in one outbreak (Neves, figure 3.7). His fence closes at generation 373, and
# the mean of that time is in the column fenced_in.
model: siv-percolation
replicas: 2048
parameters: { size: 200, beta: 0.85, epsilon: 0.0025, fencing: true }
analysis:
  snapshots: { at: [1, 50, 100, 200, 373, 1000] }
