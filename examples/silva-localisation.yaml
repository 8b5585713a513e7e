# Does the epidemic of QMF theory start all over a network, or around one hub? Silva's section 3.1 says
# that the leading eigenvector is localised for gamma above 5/2. Its inverse participation ratio, ipr,
# then stays finite as the network grows, and otherwise falls to 0. These small graphs show that for
# 2.25 and 3.5. At 2.75 their hubs are still too small to hold the eigenvector.
model: network-measures
parameters:
  gamma: [2.25, 2.75, 3.5]
  nodes: [300, 1000, 3000]
  sample: [0, 1, 2, 3]
analysis:
  scaling: { of: ipr, over: nodes }
