# Sobol's indices of Ishigami's function. The exact first-order indices are 0.3139, 0.4424 and 0, and
# the total ones 0.5576, 0.4424 and 0.2437.
model: ./ishigami.ts
design:
  kind: sobol
  points: 8192
  ranges:
    x1: { from: -3.141592653589793, to: 3.141592653589793 }
    x2: { from: -3.141592653589793, to: 3.141592653589793 }
    x3: { from: -3.141592653589793, to: 3.141592653589793 }
  indices: [y]
