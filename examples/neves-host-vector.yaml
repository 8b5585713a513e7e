# A disease that mosquitoes carry (Neves, figure 1.7), in shares of the humans (H) and of the
# mosquitoes (M). On day 300, 9.0% of the humans and 36.7% of the mosquitoes are infectious.
#
# The figure comes from a model with a latent stage in both species. Its rates kappa and eta, and
# its start, are in Neves's program (github.com/ahdn913/Mestrado_Adriano_Neves). The equations that
# he prints, (1.0.48) to (1.0.52), have no latent stage, and name the two betas the other way round.
# They are the preset host-vector, whose r0 is his (1.0.66).
model: compartments
definition:
  stocks: { S_H: 1 - I_H0, E_H: 0, I_H: I_H0, R_H: 0, S_M: 1 - I_M0, E_M: 0, I_M: I_M0 }
  flows:
    - { from: S_H, to: E_H, rate: beta_H * S_H * I_M, infection: true }
    - { from: E_H, to: I_H, rate: kappa * E_H }
    - { from: I_H, to: R_H, rate: gamma * I_H }
    - { from: S_M, to: E_M, rate: beta_M * S_M * I_H, infection: true }
    - { from: E_M, to: I_M, rate: eta * E_M }
    # Births balance deaths in both species.
    - { to: S_H, rate: mu_H }
    - { from: S_H, rate: mu_H * S_H }
    - { from: E_H, rate: mu_H * E_H }
    - { from: I_H, rate: mu_H * I_H }
    - { from: R_H, rate: mu_H * R_H }
    - { to: S_M, rate: mu_M }
    - { from: S_M, rate: mu_M * S_M }
    - { from: E_M, rate: mu_M * E_M }
    - { from: I_M, rate: mu_M * I_M }
parameters:
  beta_H: 0.35
  beta_M: 0.15
  kappa: 0.1
  eta: 0.2
  gamma: 0.14
  mu_H: 0.02
  mu_M: 0.02
  I_H0: 0.0001
  I_M0: 0.001
  duration: 300
analysis: { equilibrium: true }
