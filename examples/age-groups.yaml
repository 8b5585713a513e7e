# SIR among the young, adults and the old, with made-up rates of contact between them. The groups peak
# on different days, so the peak of their total is less than the sum of their peaks. The variable infected
# has the columns peak_infected and peak_time_infected. school scales the contacts among the young.
model: compartments
definition:
  stocks:
    S_young: 20000
    I_young: 0
    R_young: 0
    S_adult: 59990
    I_adult: 10
    R_adult: 0
    S_old: 20000
    I_old: 0
    R_old: 0
  variables:
    # The infected share of each group.
    young: I_young / 20000
    adult: I_adult / 60000
    old: I_old / 20000
    infected: I_young + I_adult + I_old
    in_hospital: 0.001 * I_young + 0.01 * I_adult + 0.1 * I_old
    attack_rate: (R_young + R_adult + R_old) / 100000
  flows:
    # Each number is one person's daily contacts with a group, and p is the chance that one infects.
    - from: S_young
      to: I_young
      rate: p * S_young * (10 * school * young + 6 * adult + 0.5 * old)
      infection: true
    - {
        from: S_adult,
        to: I_adult,
        rate: p * S_adult * (2 * young + 8 * adult + old),
        infection: true,
      }
    - {
        from: S_old,
        to: I_old,
        rate: p * S_old * (0.5 * young + 3 * adult + 2 * old),
        infection: true,
      }
    - { from: I_young, to: R_young, rate: gamma * I_young }
    - { from: I_adult, to: R_adult, rate: gamma * I_adult }
    - { from: I_old, to: R_old, rate: gamma * I_old }
parameters: { p: 0.035, gamma: 0.2, school: [0.25, 0.5, 0.75, 1], duration: 200 }
