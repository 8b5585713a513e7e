# Where a random walker spends its time, by degree k, in the degrees table. A simple walk is on a
# node in proportion to k (Silva's equation 2.30), which is exact on any connected graph. A walk
# that prefers large neighbours is there in proportion to k^2 (equation 2.34), which holds on
# average over uncorrelated graphs: single degrees of one graph differ from it by up to about 30%.
# Silva has no figure of this.
model: network-walk
parameters:
  nodes: 10000
  gamma: 2.75
  sample: [0, 1]
  diffusion: [simple, biased]
