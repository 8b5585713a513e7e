# The growth laws of Martinez's slides side by side, each as a stock of its own. The numbers are
# ours. Each law is a preset too.
model: compartments
definition:
  stocks: { exponential: 1, stretched: 1, gompertz: 1, hyper: 1, verhulst: 1, bernoulli: 1 }
  flows:
    - { to: exponential, rate: r * exponential }
    - { to: stretched, rate: r * 0.75 * t^-0.25 * stretched }
    - { to: gompertz, rate: r * gompertz * log(K / gompertz) }
    - { to: hyper, rate: r * hyper^1.2 }
    - { to: verhulst, rate: r * verhulst * (1 - verhulst / K) }
    - { to: bernoulli, rate: r * bernoulli * (1 - (bernoulli / K)^3) }
parameters: { r: 0.1, K: 10, duration: 24, record_every: 0.25 }
