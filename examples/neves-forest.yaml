# Neves's forest of 10 by 10 sites, and a fire that crosses it (figures 4.1 and 4.2), and the same on
# a larger lattice. The occupied sites are those that burn. The fire starts in row 0, and takes the
# clusters that are joined to it. He gives no p. This replica spans at both sizes.
model: site-percolation
replicas: 2048
parameters: { size: [10, 100], p: 0.6 }
analysis:
  snapshots: { replica: 5 }
