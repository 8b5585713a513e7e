# Robertson's chemical reactions, the classic stiff system: its rates span nine powers of ten. Each
# point ends at another time, so final_A, final_B and final_C give the course on a logarithmic axis.
# At t = 1e11 the Bari test set has A = 2.083340e-8 and B = 8.333361e-14.
model: compartments
definition:
  stocks: { A: 1, B: 0, C: 0 }
  flows:
    - { from: A, to: B, rate: 0.04 * A }
    - { from: B, to: A, rate: 1e4 * B * C }
    - { from: B, to: C, rate: 3e7 * B^2 }
parameters:
  solver: stiff
  duration: { from: 1e-5, to: 1e11, count: 17, scale: log }
  record_every: 0
