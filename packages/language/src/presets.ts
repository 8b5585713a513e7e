// The epidemic models that a campaign can name as its `definition`. Each is the YAML that a user
// would write.
import type { Preset } from '@episweep/model';

const infection = (to: string, rate: string = 'beta * S * I / N'): string =>
  `  - { from: S, to: ${to}, rate: ${rate}, infection: true }`;
const ONSET: string = '  - { from: E, to: I, rate: sigma * E }';
const RECOVERY: string = '  - { from: I, to: R, rate: gamma * I }';
const WANING: string = '  - { from: R, to: S, rate: omega * R }';
const deaths = (...stocks: string[]): string =>
  stocks
    .map(
      (stock) =>
        `  - { from: ${stock}, rate: ${stock === 'I' ? '(mu + alpha)' : 'mu'} * ${stock} }`,
    )
    .join('\n');

/**
 * A closed population of N0, of whom I0 start infected. Each letter of `stocks` is the name of a
 * stock.
 */
function closedPopulation(
  summary: string,
  stocks: string,
  flows: readonly string[],
  defaults: string,
): Preset {
  const initial = [...stocks].map((name) => `${name}: ${{ S: 'N0 - I0', I: 'I0' }[name] ?? 0}`);
  const text = `stocks: { ${initial.join(', ')} }
variables: { N: ${[...stocks].join(' + ')} }
flows:
${flows.join('\n')}
defaults: { ${defaults}, N0: 1000, I0: 1 }`;
  return { summary, text };
}

/**
 * SIR with deaths. `births` is the rate of births, and `rate` gives the default of its parameter.
 */
const demographic = (summary: string, births: string, rate: string): Preset => ({
  summary,
  text: `stocks: { S: N0 - I0 - immune, I: I0, R: immune }
variables: { N: S + I + R }
flows:
${infection('I')}
${RECOVERY}
  - { to: S, rate: ${births} }
${deaths('S', 'I', 'R')}
defaults: { beta: 0.3, gamma: 0.122, ${rate}, mu: 0.0072, alpha: 0.042, N0: 10000, I0: 10, immune: 2.5, duration: 1000 }`,
});

/**
 * SEIRS whose transmission is beta·(1 + epsilon·season). `season` holds the lines that define that
 * variable.
 */
const seasonal = (summary: string, season: string): Preset => ({
  summary,
  text: `stocks: { S: N0 - E0 - I0 - immune, E: E0, I: I0, R: immune }
variables:
  N: S + E + I + R
${season}
  percent_infected: 100 * I / N
flows:
${infection('E', 'beta * (1 + epsilon * season) * S * I / N')}
${ONSET}
${RECOVERY}
${WANING}
  - { to: S, rate: nu * N }
${deaths('S', 'E', 'I', 'R')}
defaults:
  beta: 0.25
  epsilon: 0.4
  sigma: 1/4
  gamma: 1/5
  omega: 1/365
  nu: 3.8e-5
  mu: 2.2e-5
  alpha: 5e-5
  N0: 100000
  E0: 100
  I0: 50
  immune: 4850
  duration: 2190`,
});

export const EPIDEMICS: Readonly<Record<string, Preset>> = {
  sir: closedPopulation(
    'Recovery gives lasting immunity',
    'SIR',
    [infection('I'), RECOVERY],
    'beta: 0.85, gamma: 0.15',
  ),
  si: closedPopulation('Nobody recovers', 'SI', [infection('I')], 'beta: 0.2'),
  sis: closedPopulation(
    'Recovery gives no immunity',
    'SI',
    [infection('I'), '  - { from: I, to: S, rate: gamma * I }'],
    'beta: 0.3, gamma: 0.1',
  ),
  sirs: closedPopulation(
    'Immunity wanes',
    'SIR',
    [infection('I'), RECOVERY, WANING],
    'beta: 0.5, gamma: 0.2, omega: 0.01, duration: 500',
  ),
  sei: closedPopulation(
    'A latent stage, and no recovery',
    'SEI',
    [infection('E'), ONSET],
    'beta: 0.5, sigma: 0.2',
  ),
  seir: closedPopulation(
    'A latent stage, and lasting immunity',
    'SEIR',
    [infection('E'), ONSET, RECOVERY],
    'beta: 0.85, sigma: 0.2, gamma: 0.15',
  ),
  seirs: {
    summary: 'A latent stage, and immunity that wanes',
    text: `stocks: { S: N0 - E0 - I0, E: E0, I: I0, R: 0 }
variables: { N: S + E + I + R }
flows:
${[infection('E'), ONSET, RECOVERY, WANING].join('\n')}
defaults: { beta: 0.5, sigma: 1/7, gamma: 1/5, omega: 1/365, N0: 10000, E0: 10, I0: 0, duration: 1825 }`,
  },
  siv: closedPopulation(
    'Infection races vaccination',
    'SIV',
    [infection('I'), '  - { from: S, to: V, rate: epsilon * S }'],
    'beta: 0.12, epsilon: 0.008, duration: 200',
  ),
  'host-vector': {
    summary: 'SIR in hosts and SI in mosquitoes, as shares of each population',
    text: `stocks: { S_H: 1 - I_H0, I_H: I_H0, R_H: 0, S_M: 1 - I_M0, I_M: I_M0 }
flows:
  - { from: S_H, to: I_H, rate: beta_M * S_H * I_M, infection: true }
  - { from: S_M, to: I_M, rate: beta_H * S_M * I_H, infection: true }
  - { from: I_H, to: R_H, rate: gamma_H * I_H }
  - { to: S_H, rate: birth_H * (S_H + I_H + R_H) }
  - { to: S_M, rate: birth_M * (S_M + I_M) }
  - { from: S_H, rate: mu_H * S_H }
  - { from: I_H, rate: mu_H * I_H }
  - { from: R_H, rate: mu_H * R_H }
  - { from: S_M, rate: mu_M * S_M }
  - { from: I_M, rate: mu_M * I_M }
defaults:
  beta_H: 0.35
  beta_M: 0.15
  gamma_H: 0.14
  birth_H: 0.02
  birth_M: 0.02
  mu_H: 0.02
  mu_M: 0.02
  I_H0: 0.001
  I_M0: 0.01
  duration: 200`,
  },
  'sir-density': closedPopulation(
    'SIR whose contacts grow with the population',
    'SIR',
    [infection('I', 'beta * S * I'), RECOVERY],
    'beta: 0.00085, gamma: 0.15',
  ),
  'sir-recruitment': demographic('SIR with deaths, and a constant inflow', 'Lambda', 'Lambda: 13'),
  'sir-births': demographic(
    'SIR with deaths, and births in proportion to the population',
    'nu * N',
    'nu: 0.0082',
  ),
  'sir-vaccination': {
    summary: 'SIR with a share p vaccinated at the start, and the rest at rate epsilon',
    text: `stocks: { S: (1 - p) * (N0 - I0), I: I0, R: 0, V: p * (N0 - I0) }
variables: { N: S + I + R + V }
flows:
${infection('I')}
${RECOVERY}
  - { from: S, to: V, rate: epsilon * S }
defaults: { beta: 0.85, gamma: 0.15, p: 0.5, epsilon: 0, N0: 1000, I0: 1 }`,
  },
  'seirs-cosine': seasonal(
    'SEIRS with births, deaths and a smooth season',
    '  season: cos(2 * pi * t / 365)',
  ),
  'seirs-school': seasonal(
    'SEIRS with births, deaths and the terms of a Brazilian school year',
    '  day: mod(t, 365)\n  season: 46 <= day < 181 or 196 <= day < 349',
  ),
  'si-logistic': {
    summary: 'SI in a logistic population, with mixed transmission and a mating season',
    text: `stocks: { S: N0 - I0, I: I0 }
variables:
  N: S + I
  season: c0 * exp(-(mod(t, 365) - t_max)^2 / (2 * width^2))
flows:
${infection('I', '(beta_f / N + beta_d * season) * S * I')}
  - { to: S, rate: N * (nu - (nu - mu) * N / K) }
${deaths('S', 'I')}
defaults:
  beta_f: 0.07
  beta_d: 0.0007
  c0: 2.9
  t_max: 211
  width: 35
  nu: 0.022
  mu: 0.008
  alpha: 0.01
  K: 20000
  N0: 10000
  I0: 2700
  duration: 1095`,
  },
};
