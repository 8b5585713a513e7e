# The lifespan and threshold of a hub, against its number of leaves. It gives the QMF thresholds in
# the insets of Silva's figure 5.5, his approximation (5.31) that figure 5.7 sketches, and the
# master equation's lines in figure 5.9b. For d above 0 those lifespans are shorter than his, since
# his equation (A.1) omits one way to lose the last infected leaf. silva-star-lifespans.yaml
# simulates the same star.
model: sis-star
parameters:
  leaves: { from: 100, to: 10000, count: 21, scale: log }
  leaf_degree: 3
  d: [0, 1, 2.5, 5, 10, 20, 30]
  lambda: 0.05
