# Which rate of diffusion keeps an epidemic longest on a hub? Silva's figure 5.10 fits an exponential
# to the lifespan against the number of leaves. Its `scale`, the leaves that make the lifespan e times
# as long, first falls with d and then rises, as the threshold of a whole network does.
model: sis-star
parameters:
  leaves: { from: 10000, to: 20000, step: 2000 }
  leaf_degree: 3
  d: [0, 0.25, 0.5, 1, 2.5, 5, 10, 15, 20]
  lambda: 0.05
analysis:
  scaling: { of: lifespan, over: leaves, form: exponential }
