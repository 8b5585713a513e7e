# Spanning curves of site percolation for Neves's six sizes (figure 4.4), which cross near p =
# 0.5927. He has 10,000 lattices a point and this has 2,048; all values of p come from one pass.
model: site-percolation
replicas: 2048
parameters:
  size: [100, 250, 400, 600, 800, 1000]
  p: { from: 0.55, to: 0.64, step: 0.0005 }
