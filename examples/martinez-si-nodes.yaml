# The chance that each node is infected, on the graph of six nodes in Martinez's slides, simulated and
# by his equations. It is in the table nodes. Both put the nodes with three links first and the leaves
# last, and the equations run ahead. The slides have no such figure, so beta is ours.
model: si-network
replicas: 4096
parameters: { network: file, path: martinez-graph.txt, beta: 1, duration: 5, top: 6 }
