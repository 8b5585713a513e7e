# Spots turn into stripes as beta grows (Neves, figure 2.2). His caption names only beta = 10.5,
# where he sees both; the other five values are ours. For his figures 2.3 to 2.5, sweep gamma, d or
# birth at beta = 10.5; the caption of figure 2.4 has mu = 0.25.
model: reaction-diffusion
definition: turing
parameters: { beta: [9.5, 10, 10.5, 11, 11.5, 12] }
