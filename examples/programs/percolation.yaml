# Describes percolation.c. Compile that with: cc -O2 -o percolation percolation.c
command: [./percolation, '{p}', '{size}', '{seed}', '{replicas}']
parameters:
  p: { type: real, min: 0, max: 1, description: Chance that a bond is open }
  size: { type: integer, min: 2, max: 10000, default: 32, description: Rows of the lattice }
columns:
  spanning: Whether the left edge is joined to the right
  mass: Sites joined to the left edge
transition: { control: p, crossing: spanning, level: 0.5, way: rising }
timeout: 600
