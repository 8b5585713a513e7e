// The example files themselves, held to the numbers in their sources.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expectAgreement, scratch } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { ROOT } from './command.js';

const { run } = await import(pathToFileURL(join(ROOT, 'dist', 'index.js')).href);

/** Runs an example, and gives each of its tables as an array of rows. */
async function example(name, set = {}) {
  const path = join(ROOT, 'examples', `${name}.yaml`);
  const results = await run(path, { out: scratch(), threads: 1, set });
  const tables = {};
  for (const table of results.tables)
    tables[table] = (await results.table(table)).toArray().map((row) => row.toJSON());
  return tables;
}

const where = (rows, values) =>
  rows.filter((row) => Object.entries(values).every(([key, value]) => row[key] === value));

function expectRow(row, values, digits) {
  for (const [name, value] of Object.entries(values))
    expect(row[name], name).toBeCloseTo(value, digits);
}

it('the README of the examples links to every one, and to no other', () => {
  const folder = join(ROOT, 'examples');
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.yaml'));
  const links = readFileSync(join(folder, 'README.md'), 'utf8').matchAll(/\]\(([^)]*\.yaml)\)/g);
  expect(Array.from(links, ([, path]) => join(path)).sort()).toEqual(files.sort());
});

// The values are from the output of his programs, at github.com/ahdn913/Mestrado_Adriano_Neves.
describe('Neves', () => {
  it('figure 1.8: vaccination wins, and would lose from a larger start', async () => {
    const [point] = (await example('neves-siv')).points;
    expectRow(point, { final_S: 9.83589, final_I: 4397.618, final_V: 5592.546 }, 2);
    const [other] = (await example('neves-siv', { N0: 1000 })).points;
    expect(other.final_I).toBeGreaterThan(other.final_V);
  });

  it('figure 1.7: all seven stocks, in the outbreak and at the end', async () => {
    const { series, points } = await example('neves-host-vector', { dt: 0.1, record_every: 0.1 });
    const at = (time) => series.find(({ t }) => Math.abs(t - time) < 1e-6);
    expectRow(at(99.9), { S_H: 0.3857793, E_H: 0.2103569, I_H: 0.1177602, R_H: 0.2861035 }, 6);
    expectRow(at(99.9), { S_M: 0.7424005, E_M: 0.0558086, I_M: 0.2017909 }, 6);
    expectRow(points[0], { final_I_H: 0.09010375, final_I_M: 0.3668224 }, 6);
  });

  it('figure 1.6: the exposed peak before the infected', async () => {
    const [point] = (await example('neves-seir')).points;
    // The example says why his values are good to only about 0.5%. His times are steps of 0.1.
    expect(point.peak_E / 265.9133).toBeCloseTo(1, 2);
    expect(point.peak_I / 279.8202).toBeCloseTo(1, 2);
    expect(Math.abs(point.peak_time_E - 29.5)).toBeLessThan(0.1);
    expect(Math.abs(point.peak_time_I - 34.3)).toBeLessThan(0.1);
  });

  it('figures 1.2 and 1.4: the disease stays only where there are births', async () => {
    const { points } = await example('neves-sir');
    expect(where(points, { mu: 0 })[0].final_I).toBeLessThan(1e-6);
    const endemic = (1000 * 0.01 * (0.85 / 0.16 - 1)) / 0.85;
    expect(where(points, { mu: 0.01 })[0].final_I).toBeCloseTo(endemic, 0);
  });

  it('figure 2.1: the front leaves nearly everybody recovered', { tags: 'slow' }, async () => {
    expect((await example('neves-front')).points[0].mean_R).toBeGreaterThan(0.99);
  });
});

describe('Barz', () => {
  it('figure 6: about 360 are infected after 6 days', async () => {
    const [point] = where((await example('barz-sir')).points, { beta: 1.5 });
    expectRow(point, { peak_I: 360 }, -1);
    expectRow(point, { peak_time_I: 6 }, 0);
  });

  it('equation 24: there is an outbreak only below the threshold of vaccination', async () => {
    const { points } = await example('barz-vaccination', { beta: [0.2, 0.5, 0.9] });
    expect(points).toHaveLength(3 * 39);
    for (const { beta, gamma, p, peak_I } of points)
      expect(peak_I > 1, `beta ${beta}, p ${p}`).toBe(p < 1 - gamma / beta - 1e-9);
  });

  it('figure 27: 216 are infected at the end', async () => {
    expect((await example('barz-births')).points[0].final_I).toBeCloseTo(216, 0);
  });

  it('figures 30 and 31: I and N on day 1,000', async () => {
    expectRow((await example('barz-recruitment')).series.at(-1), { I: 38.14, N: 1591.56 }, 2);
  });

  it('figures 35 and 36: the cycle at R0 = 140', async () => {
    const { attractor } = await example('barz-bifurcation', { R0: 140 });
    const values = attractor.map(({ value }) => value.toFixed(2));
    expect(new Set(values)).toEqual(new Set(['796.04', '1351.68']));
  });

  it('figure 41: the peaks of measles', async () => {
    const [point] = (await example('barz-measles')).points;
    expectRow(point, { peak_I: 131, peak_time_I: 32 }, 0);
    // The text says "about" of these two.
    expect(Math.abs(point.peak_E - 250)).toBeLessThan(1);
    expect(Math.abs(point.peak_time_E - 26)).toBeLessThan(1);
  });

  it('figure 51: the days between the waves, and the last I, in all three cases', async () => {
    const { points, peaks } = await example('barz-seirs');
    for (const [beta, omega, last, intervals] of [
      [0.5, 1 / 365, 81.16630950447903, [413, 351, 343, 342]],
      [0.7, 1 / 365, 94.15123832255011, [319, 271, 266, 265, 266, 266]],
      [0.5, 1 / 180, 156.27644095654492, [254, 242, 243, 243, 244, 244, 243]],
    ]) {
      expect(where(points, { beta, omega })[0].final_I).toBeCloseTo(last, 8);
      expect(where(peaks, { beta, omega }).flatMap(({ interval }) => interval ?? [])).toEqual(
        intervals,
      );
    }
  });

  it('figure 56: the peaks under a school calendar', async () => {
    const { peaks } = await example('barz-school');
    expect(peaks.map(({ t }) => t)).toEqual([122, 684, 1080, 1277, 1390, 1763, 2152]);
    expect(peaks.map(({ value }) => Number(value.toFixed(2)))).toEqual([
      5.34, 2.48, 1.5, 0.81, 0.86, 1.35, 1.45,
    ]);
  });

  it('figure 59: the population after three years, as read from the plot', async () => {
    const { series } = await example('barz-logistic-si');
    for (const [nu, N] of [
      [0.011, 0],
      [0.01925, 4150],
      [0.0275, 10_550],
      [0.03575, 13_500],
      [0.044, 15_100],
    ])
      expectRow(where(series, { nu, t: 1095 })[0], { N }, -2);
  });
});

describe('Martinez', () => {
  it('gives the closed forms of the growth laws', async () => {
    const { series } = await example('martinez-growth');
    const [r, K, t] = [0.1, 10, 24];
    const laws = {
      exponential: Math.exp(r * t),
      stretched: Math.exp(r * t ** 0.75),
      gompertz: K ** (1 - Math.exp(-r * t)),
      hyper: (1 - 0.2 * r * t) ** -5,
      verhulst: K / (1 + (K - 1) * Math.exp(-r * t)),
      bernoulli: K / Math.cbrt(1 + (K ** 3 - 1) * Math.exp(-3 * r * t)),
    };
    expectRow(series.at(-1), laws, 4);
  });

  it('gives the closed form of SIS', async () => {
    const { points } = await example('martinez-sis');
    expect(points).toHaveLength(4);
    for (const { beta, gamma, final_I } of points) {
      const limit = 1 - gamma / beta;
      const share = limit / (1 + (limit / 0.1 - 1) * Math.exp(-(beta - gamma) * 60));
      expect(final_I).toBeCloseTo(1000 * share, 4);
    }
  });

  it('lets only the populations above the Allee threshold live', async () => {
    const { points } = await example('martinez-allee');
    expect(points.map(({ final_x }) => Math.round(final_x / 1000))).toEqual([0, 0, 1, 1, 1]);
  });

  it('gives the logistic curve, and the exact simulated mean, for SI on a complete graph', async () => {
    const nodes = 60;
    const { series, points } = await example('martinez-si-network', { nodes, duration: 100 });
    const [row] = where(series, { network: 'complete', t: 70 });
    const { beta, t } = row;
    expect(row.equations).toBeCloseTo(1 / (1 + (nodes - 1) * Math.exp(-beta * (nodes - 1) * t)), 5);
    // The count n of the infected rises by one at the rate beta n (N - n).
    const chances = Array.from({ length: nodes + 1 }, (_, n) => Number(n === 1));
    const steps = 70_000;
    for (let step = 0; step < steps; step++)
      for (let n = nodes - 1; n > 0; n--) {
        const moved = (chances[n] * beta * n * (nodes - n) * t) / steps;
        chances[n] -= moved;
        chances[n + 1] += moved;
      }
    const mean = chances.reduce((sum, chance, n) => sum + (chance * n) / nodes, 0);
    const variance = chances.reduce((sum, chance, n) => sum + chance * (n / nodes - mean) ** 2, 0);
    expectAgreement(row, 'infected', mean, 0, Math.sqrt(variance / points[0].replicas));
    expect(row.equations).toBeGreaterThan(row.infected);
  });
});

describe('Silva', () => {
  it(
    'equations 2.30 and 2.34: a walker visits a node in proportion to k, or to k²',
    { tags: 'slow' },
    async () => {
      const { degrees } = await example('silva-walk');
      for (const k of [3, 10, 30]) {
        const [simple] = where(degrees, { diffusion: 'simple', k });
        expectAgreement(simple, 'occupation', simple.theory);
        const [biased] = where(degrees, { diffusion: 'biased', k });
        // This law is a mean over graphs, and the neighbours in one graph differ from the mean.
        expect(Math.abs(biased.occupation / biased.theory - 1)).toBeLessThan(0.1);
      }
    },
  );

  it('figures 2.5, 2.9 and 4.4, on smaller graphs', async () => {
    const { points, degrees } = await example('silva-measures', { nodes: 2000, degree: 100 });
    // A Barabási–Albert graph has P(k) = 2m(m + 1) / (k(k + 1)(k + 2)), and here m = 3.
    const [lowest] = where(degrees, { network: 'barabasi-albert', k: 3 });
    expect(Math.abs(lowest.p - 0.4)).toBeLessThan(4 * Math.sqrt((0.4 * 0.6) / 2000));
    const [random] = where(points, { network: 'erdos-renyi' });
    expect(random.clustering).toBeCloseTo(100 / 1999, 2);
    const [ucm] = where(points, { network: 'ucm' });
    for (const k of [3, 4, 5]) {
      const [{ knn }] = where(degrees, { network: 'ucm', k });
      expect(knn / (ucm.k2_mean / ucm.k_mean)).toBeCloseTo(1, 1);
    }
  });

  it('figure 5.5: without diffusion, the threshold of a star is 1/√leaves', async () => {
    const { points } = await example('silva-star', { leaves: [100, 1000] });
    for (const leaves of [100, 1000])
      expect(where(points, { d: 0, leaves })[0].threshold).toBeCloseTo(leaves ** -0.5, 9);
  });
});
