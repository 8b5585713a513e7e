import type { Preset } from '@episweep/model';

/** The presets of `reaction-diffusion`. Each is the YAML that a user would write. */
export const GRID_PRESETS: Readonly<Record<string, Preset>> = {
  turing: {
    summary: 'SIR with incidence beta S I^2, which forms spots and stripes',
    text: `stocks: { S: 1, I: 0, R: 0 }
seeded: { S: 0, I: 1 }
variables: { field: S + 2 * I + 3 * R }
flows:
  - { from: S, to: I, rate: beta * S * I^2, infection: true }
  - { from: I, to: R, rate: gamma * I }
  - { to: S, rate: birth }
  - { from: S, rate: mu * S }
  - { from: I, rate: (mu + d) * I }
  - { from: R, rate: mu * R }
# With D_SI above 0, the susceptible move away from the infected.
diffusion: { S: { S: D_S, I: D_SI }, I: D_I, R: D_R }
defaults: { beta: 10.5, gamma: 0.3, mu: 0.3, d: 0.25, birth: 0.3, D_S: 1.8, D_I: 0.3, D_R: 1.8, D_SI: 0, duration: 1000 }`,
  },
  'sir-diffusion': {
    summary: 'A front of infection that spreads from the centre',
    text: `stocks: { S: 1, I: 0, R: 0 }
seeded: { S: 0, I: 1 }
flows:
  - { from: S, to: I, rate: beta * S * I, infection: true }
  - { from: I, to: R, rate: gamma * I }
diffusion: { S: D_S, I: D_I, R: D_R }
defaults: { beta: 0.85, gamma: 0.15, D_S: 1, D_I: 1, D_R: 1, seeds: 1, duration: 50 }`,
  },
  'rock-paper-scissors': {
    summary: 'Three species that prey on each other in a circle, and form spirals',
    text: `# Spirals form only if the three start about equally common. So seed about one cell in 100.
stocks: { rock: 0, paper: 1e-6, scissors: 1e-6 }
seeded: { rock: 1e-4 }
variables: { empty: 1 - rock - paper - scissors }
flows:
  - { to: rock, rate: growth * rock * empty }
  - { to: paper, rate: growth * paper * empty }
  - { to: scissors, rate: growth * scissors * empty }
  - { from: rock, rate: predation * rock * paper }
  - { from: paper, rate: predation * paper * scissors }
  - { from: scissors, rate: predation * scissors * rock }
diffusion: { rock: D, paper: D, scissors: D }
defaults: { growth: 1, predation: 1, D: 0.1, size: 128, seeds: 200, duration: 400 }`,
  },
};
