# A ring of infection spreads from one cell (Neves, figure 2.1). About a second.
model: reaction-diffusion
definition: sir-diffusion
parameters: { duration: 50, record_every: 10 }
