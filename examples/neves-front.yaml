# A ring of infection spreads from one cell, and leaves nearly everybody recovered (Neves, figure
# 2.1). The rates are his. He gives no grid spacing or time step for this figure, so the six times
# here are not his t = 1 to 1100.
model: reaction-diffusion
definition: sir-diffusion
parameters: { duration: 125, record_every: 25 }
