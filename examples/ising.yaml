# The critical point of the square Ising model, by a collapse of Binder's ratio. Exactly, beta is
# 0.4406868 and 1/nu is 1. The same run gives the magnetisation's exponent, -1/8, with
#   --set 'collapse={ of: magnetisation, over: size }'
model: ./ising.ts
cases:
  - { size: [6, 8, 12], beta: { from: 0.36, to: 0.52, step: 0.01 } }
  - { size: 16, beta: { from: 0.405, to: 0.475, step: 0.005 } }
  - { size: 32, beta: { from: 0.42, to: 0.46, step: 0.0025 } }
analysis:
  collapse: { of: binder, over: size, exponent: 0 }
