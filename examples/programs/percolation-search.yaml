# The threshold of bond percolation on the square lattice, which is exactly 1/2.
# First: cc -O2 -o percolation percolation.c
model: ./percolation.yaml
parameters: { size: [16, 32] }
search: { between: [0.3, 0.75], tolerance: 0.001 }
