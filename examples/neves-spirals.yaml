# Rock, paper and scissors prey on each other in a circle, and form spirals. Neves proposes this in his
# conclusions, and gives no equations or figure, so the rates are ours. The arms widen as the root of D.
model: reaction-diffusion
definition: rock-paper-scissors
parameters: { D: [0.05, 0.1, 0.2], record_every: 100 }
