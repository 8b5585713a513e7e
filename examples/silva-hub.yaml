# The time that a hub of degree 100 takes to infect nodes of each degree, in a network of 1e5 nodes
# (Silva, figure 5.9a). The degrees table has it beside his upper bound (5.35), which is 30 to 120
# times as long here. His caption gives neither gamma, lambda nor d, so those are ours, and the
# times need not be his. The run warns that its errors leave out the choice of graph; sweep sample
# to see that.
model: hub-infection
replicas: 16
parameters:
  nodes: 100000
  gamma: 2.75
  hub_degree: 100
  d: [0, 2.5, 10]
  lambda: 0.1
