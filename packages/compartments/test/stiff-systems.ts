const equations = (stocks, changes) => ({
  stocks,
  flows: Object.entries(changes).map(([to, rate]) => ({ to, rate })),
});

export const ROBERTSON = {
  stocks: { A: 1, B: 0, C: 0 },
  flows: [
    { from: 'A', to: 'B', rate: '0.04 * A' },
    { from: 'B', to: 'A', rate: '1e4 * B * C' },
    { from: 'B', to: 'C', rate: '3e7 * B^2' },
  ],
};

export const HIRES = equations(
  { a: 1, b: 0, c: 0, d: 0, e: 0, f: 0, g: 0, h: 0.0057 },
  {
    a: '-1.71 * a + 0.43 * b + 8.32 * c + 0.0007',
    b: '1.71 * a - 8.75 * b',
    c: '-10.03 * c + 0.43 * d + 0.035 * e',
    d: '8.32 * b + 1.71 * c - 1.12 * d',
    e: '-1.745 * e + 0.43 * f + 0.43 * g',
    f: '-280 * f * h + 0.69 * d + 1.71 * e - 0.43 * f + 0.69 * g',
    g: '280 * f * h - 1.81 * g',
    h: '-280 * f * h + 1.81 * g',
  },
);

export const VAN_DER_POL = equations({ x: 2, v: 0 }, { x: 'v', v: '1000 * (1 - x^2) * v - x' });

export const OREGONATOR = equations(
  { x: 1, y: 2, z: 3 },
  {
    x: '77.27 * (y + x * (1 - 8.375e-6 * x - y))',
    y: '(z - (1 + x) * y) / 77.27',
    z: '0.161 * (x - z)',
  },
);

export const fastSeir = (sigma) => ({
  stocks: { S: 999_990, E: 0, I: 10, R: 0 },
  flows: [
    { from: 'S', to: 'E', rate: '0.5 * S * I / 1e6', infection: true },
    { from: 'E', to: 'I', rate: `${sigma} * E` },
    { from: 'I', to: 'R', rate: '0.2 * I' },
  ],
});
