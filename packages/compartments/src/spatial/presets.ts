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
};
