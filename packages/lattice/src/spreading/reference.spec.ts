import { expectAgreement } from '@episweep/model/test';
import { runInMemory } from '@episweep/study/test';
import { expect, it } from 'vitest';
import { sirSpreading } from './model.js';

// From a separate program written from the same rules: value and standard error.
it.each([
  [0, 0, 0.22, [2.164, 0.0024], [6.939, 0.01], [17.357, 0.028], [0.68, 0.001]],
  [0.2, 0.1, 0.1555, [2.0804, 0.0023], [7.032, 0.01], [19.593, 0.032], [0.734, 0.001]],
  [0.2, 0.4, 0.1785, [1.9927, 0.0022], [6.714, 0.01], [19.133, 0.031], [0.706, 0.001]],
  [0.3, 1, 0.17, [1.8558, 0.0021], [6.291, 0.009], [19.264, 0.031], [0.695, 0.001]],
])(
  'gives the reference series at dilution %f, mobility %f, c %f',
  (dilution, mobility, c, at2, at10, at40, survival) => {
    const { series } = runInMemory(sirSpreading, {
      replicas: 100_000,
      parameters: { size: 48, steps: 40, dilution, mobility, c },
    });
    expectAgreement(series[1], 'infected', (1 - c) * (2 - dilution), 0, 1 / Math.sqrt(100_000));
    // The reference had four times our replicas.
    const expectReference = (t, name, [value, error]) =>
      expectAgreement(series[t], name, value, error, 2 * error);
    expectReference(2, 'infected', at2);
    expectReference(10, 'infected', at10);
    expectReference(40, 'infected', at40);
    expectReference(40, 'survival', survival);
    expect(series[40].infected_se).toBeLessThan(0.08);
  },
);

function expectCruzsChoice(mobility, c, his, infected, theta) {
  const { critical, points, series } = runInMemory(sirSpreading, {
    replicas: 2048,
    parameters: { dilution: 0.2, mobility, c },
  });
  // The reference had 20,000 replicas.
  const fewer = Math.sqrt(20_000 / 2048);
  expect(Math.abs(c.indexOf(critical[0].c) - c.indexOf(his))).toBeLessThanOrEqual(1);
  expectAgreement(
    series.find((row) => row.c === his && row.t === 500),
    'infected',
    ...infected,
    infected[1] * fewer,
  );
  expectAgreement(points[c.indexOf(his)], 'theta', theta, 0.004, 0.004 * fewer);
}

// Cruz (2013), table 5.4: seven values of c, 0.0035 apart.
it.each([[0.1, [0.152, 0.1555, 0.159, 0.1625, 0.166, 0.1695, 0.173], 0.1555, [112.9, 1.3], 0.69]])(
  "picks Cruz's c or its neighbour at dilution 0.2, mobility %f",
  expectCruzsChoice,
);

it.each([[0.4, [0.1645, 0.168, 0.1715, 0.175, 0.1785, 0.182, 0.1855], 0.1785, [109.1, 1], 0.693]])(
  "picks Cruz's c or its neighbour at dilution 0.2, mobility %f",
  { tags: 'slow' },
  expectCruzsChoice,
);

it("warns of the false maximum that Cruz's value at dilution 0.3 is", () => {
  const { critical, warnings } = runInMemory(sirSpreading, {
    replicas: 512,
    parameters: { dilution: 0.3, c: [0.0355, 0.075, 0.08] },
  });
  expect(critical[0].c).toBe(0.0355);
  expect(warnings).toContainEqual(expect.stringContaining('theta above 1'));
});
