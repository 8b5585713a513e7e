import { expect, it } from 'vitest';
import { diffuse } from '../../test/run.js';
import { classify } from './pattern.js';

it("gives Neves's Turing field, and that for a lower gamma", () => {
  const [low, high] = diffuse('turing', { size: 100, gamma: [0.3, 0.7] }).points;
  expect(
    [low.mean_field, low.sd_field, high.mean_field, high.sd_field].map((value) => value.toFixed(2)),
  ).toEqual(['1.52', '0.26', '1.45', '0.39']);
});

it('turns spots into stripes as beta grows, and then into nothing', () => {
  const { points } = diffuse('turing', { size: 48, beta: [9, 12, 25] });
  expect(points.map(({ pattern }) => pattern)).toEqual(['spots', 'stripes', 'uniform']);
});

it('has a front whose speed tends to 2√(D(β − γ)) as dx shrinks', () => {
  const excess = (dx) => {
    const { fields } = diffuse('sir-diffusion', {
      size: 170 / dx,
      dx,
      duration: 50,
      record_every: 40,
    });
    const radius = (t) =>
      dx * Math.sqrt(fields.reduce((sum, row) => sum + (row.t === t && row.S < 0.5), 0) / Math.PI);
    // A pulled front lags by 2·ln(t)/√((β − γ)/D): 3/2 after Bramson (1983), and 1/2 for its curvature.
    const lag = (2 * Math.log(50 / 40)) / Math.sqrt(0.7);
    return (radius(50) - radius(40) + lag) / 10 / (2 * Math.sqrt(0.7)) - 1;
  };
  const [coarse, middle, fine] = [2, 1, 0.5].map(excess);
  expect([coarse > middle, middle > fine]).toEqual([true, true]);
  expect(Math.abs(fine)).toBeLessThan(0.015);
});

it.each([6, 7])(
  'agrees with the exact modes of cross-diffusion, on a periodic grid of %i',
  (size) => {
    const definition = {
      stocks: { u: 0, v: 0 },
      seeded: { v: 1 },
      flows: [{ from: 'v', rate: '0.1 * v' }],
      diffusion: { u: { u: 0.5, v: -0.2 }, v: 0.3 },
    };
    const { fields } = diffuse(definition, { size, dx: 0.8, seeds: 1, duration: 2 });
    const waves = Array.from({ length: size }, (_, i) => (2 * Math.PI * i) / size);
    for (const { x, y, u, v } of fields) {
      const exact = [0, 0];
      for (const [p, q] of waves.flatMap((one) => waves.map((other) => [one, other]))) {
        const laplacian = (2 * Math.cos(p) + 2 * Math.cos(q) - 4) / 0.64;
        const [a, b] = [0.5 * laplacian, 0.3 * laplacian - 0.1];
        const weight = Math.cos(p * (x / 0.8 - 3) + q * (y / 0.8 - 3)) / size ** 2;
        exact[0] += (weight * -0.2 * laplacian * (Math.exp(2 * b) - Math.exp(2 * a))) / (b - a);
        exact[1] += weight * Math.exp(2 * b);
      }
      expect([u, v]).toEqual(exact.map((value) => expect.closeTo(value, 4)));
    }
  },
);

it('seeds a plain definition by its infection, from the same cells for all rates, and heeds a short pulse', () => {
  const definition = {
    stocks: { S: 2, I: 0, P: 0 },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * I', infection: true },
      { to: 'P', rate: '1000 * (0.5 < t < 0.501)' },
    ],
  };
  const { fields, points } = diffuse(definition, { size: 6, seeds: 4, beta: [1, 2], duration: 1 });
  const seeded = (beta) =>
    fields.filter((row) => row.beta === beta && row.I === 2).map(({ x, y }) => [x, y]);
  expect(seeded(1)).toHaveLength(4);
  expect(seeded(2)).toEqual(seeded(1));
  expect(points[0].mean_P).toBeCloseTo(1, 6);
});

it('follows a stock that is a billionth of another', () => {
  const definition = { stocks: { S: 1, I: 1e-9 }, flows: [{ to: 'I', rate: '0.75 * S * I' }] };
  const { fields } = diffuse(definition, { size: 4, seeds: 0, duration: 400, record_every: 20 });
  expect(fields.find(({ t }) => t === 20).I / (1e-9 * Math.exp(15))).toBeCloseTo(1, 1);
});

it('marks a blow-up alone', () => {
  const definition = {
    stocks: { u: 1 },
    flows: [{ to: 'u', rate: 'k * u^2' }],
    diffusion: { u: 1 },
  };
  expect(diffuse(definition, { size: 4, seeds: 0, k: [-1, 1], duration: 3 }).points).toMatchObject([
    { diverged: 0, mean_u: expect.closeTo(0.25, 3) },
    { diverged: 1, mean_u: NaN },
  ]);
});

it('measures the wavelength of drawn stripes and spots', () => {
  const drawn = (height) =>
    classify(
      [Float64Array.from({ length: 3600 }, (_, i) => height(i % 60, Math.floor(i / 60)))],
      60,
    );
  const wave = (x) => Math.cos((2 * Math.PI * x) / 10);
  expect(drawn((x) => wave(x))).toEqual({ wavelength: expect.closeTo(10, 0), pattern: 2 });
  expect(drawn((x, y) => Math.exp(wave(x) + wave(y)))).toEqual({
    wavelength: expect.closeTo(10, 0),
    pattern: 1,
  });
});

it('ends the same however often it is looked at, and its frames are the ends of shorter runs', () => {
  const grid = { size: 12, seeds: 3 };
  const [plain, watched] = [0, 0.7].map((every) =>
    diffuse('turing', { ...grid, duration: 20, record_every: every }),
  );
  expect(watched.points).toEqual([{ ...plain.points[0], record_every: 0.7 }]);
  const frame = watched.fields.filter(({ t }) => t === 9.1);
  diffuse('turing', { ...grid, duration: 9.1 }).fields.forEach(({ I }, cell) =>
    expect(frame[cell].I).toBeCloseTo(I, 3),
  );
});
