import type { Preset } from '@episweep/model';

const law = (summary: string, rate: string, defaults: string): Preset => ({
  summary,
  text: `stocks: { x: x0 }
flows:
  - { to: x, rate: ${rate} }
defaults: { ${defaults} }`,
});

/** The presets with a single stock x, which grows by one of the classic laws. */
export const GROWTH_LAWS: Readonly<Record<string, Preset>> = {
  exponential: law('Growth in proportion to the size', 'r * x', 'r: 0.1, x0: 1, duration: 30'),
  stretched: law(
    'Growth as exp(r t^beta)',
    'r * beta * t^(beta - 1) * x',
    'r: 0.3, beta: 0.75, x0: 1, duration: 30',
  ),
  gompertz: law(
    'Growth whose rate falls with the logarithm of the size',
    'r * x * log(K / x)',
    'r: 0.1, K: 1000, x0: 1',
  ),
  'hyper-exponential': law(
    'Growth as a power of the size; below 0, lambda blows up',
    'r * x^(1 - lambda)',
    'r: 0.1, lambda: -0.5, x0: 1, duration: 18',
  ),
  bernoulli: law(
    'A power of the size, plus a linear term',
    'a * x^(1 - lambda) + r * x',
    'a: 1, lambda: 1/3, r: -0.2, x0: 1',
  ),
  verhulst: law('Logistic growth', 'r * x * (1 - x / K)', 'r: 0.15, K: 1000, x0: 1'),
  allee: law(
    'Logistic growth that fails below a size A',
    'r * x * (x / A - 1) * (1 - x / K)',
    'r: 0.05, A: 200, K: 1000, x0: 250',
  ),
  'logistic-map': law(
    'x becomes r x (1 - x) in each step',
    'r * x * (1 - x) - x',
    'r: 3.5, x0: 0.2, solver: map',
  ),
};
