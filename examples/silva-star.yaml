# The lifespan and threshold of a hub (Silva, figures 5.5, 5.7, 5.9b and 5.10), at full size. About
# 1 CPU second.
model: sis-star
parameters:
  leaves: { from: 100, to: 10000, count: 21, scale: log }
  leaf_degree: 3
  d: [0, 1, 2.5, 5, 10, 20, 30]
  lambda: 0.05
