# The contact process (Silva, chapter 3) on a square lattice, where an infected node spreads a total
# rate lambda over its links. Its critical point is known to be 1.6488, and the susceptibility peaks
# there within two errors: at 1.657(8), 1.662(8) and 1.654(7). Both mean-field theories give 1 on
# every network.
model: sis-network
parameters:
  process: contact
  network: square
  nodes: [100, 400, 1600]
  relax: 1000
  average: 20000
search:
  between: [1.3, 2]
  tolerance: 0.5%
  max_replicas: 400
