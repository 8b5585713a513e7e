# The time that a hub takes to infect nodes of each degree (Silva, figure 5.9a), in the degrees
# table. About 10 CPU seconds. For his size, add --set nodes=1e5.
model: hub-infection
parameters:
  nodes: 10000
  gamma: 2.75
  hub_degree: 100
  d: [0, 2.5, 10]
  lambda: 0.1
