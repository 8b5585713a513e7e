# Why must the degrees of an uncorrelated network be cut off? Silva's figure 4.3 shows the links between
# the degrees k and k', over the most that there can be. Without correlations that ratio would pass 1
# where k k' > <k> N. This graph's degrees go up to the natural cut-off N^(1/(gamma - 1)), and reach
# that region. With --set k_max=54, the cut-off at sqrt(N), they do not.
model: network-measures
parameters:
  nodes: 3000
  gamma: 2.25
  k_max: 600
analysis:
  degree_pairs: true
