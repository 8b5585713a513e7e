# Spots turn into stripes as beta grows (Neves, figure 2.2). About 20 CPU seconds. For his figures 2.3
# to 2.5, sweep gamma, d or birth at beta = 10.5.
model: reaction-diffusion
definition: turing
parameters: { beta: [9.5, 10, 10.5, 11, 11.5, 12] }
