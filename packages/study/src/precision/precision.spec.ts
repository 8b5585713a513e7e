import { mean, toy } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { runInMemory } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';

const draws = {
  name: 'draws',
  parameters: { copy: { type: 'integer', default: 0 }, p: { type: 'real' } },
  tables: { points: { event: 'Happens with probability p', centred: 'Has mean 0', ratio: '' } },
  replicasPerBlock: () => 256,
  tallyShape: () => ({ event: 1 }),
  replica({ p }, random, tally) {
    tally.event[0] = Number(random() < p);
  },
  estimate: ({ event: [event] }, { p }) => ({
    points: { event, centred: event - p, ratio: event / event },
  }),
};
const run = (p, precision, more = {}, store = undefined) =>
  runInMemory(
    draws,
    { parameters: { p }, precision: { of: 'event', ...precision }, replicas: 1, ...more },
    store,
  );

describe('a precision study', () => {
  it('gives each point the replicas that it needs, and the row of a grid with as many', () => {
    const { points, warnings } = run([0.05, 0.5], { tolerance: '1.2%' });
    expect(warnings).toEqual([]);
    for (const { converged, ...row } of points) {
      const { p, event, event_se, replicas } = row;
      expect(converged).toBe(true);
      expect(event_se).toBeLessThanOrEqual(0.012 * event);
      expect(replicas / ((1 - p) / p / 0.012 ** 2)).toBeLessThan(2);
      expect(runInMemory(draws, { parameters: { p }, replicas }).points).toEqual([row]);
    }
  });

  it('does not stop on blocks that are all zero, or on a handful of events', () => {
    const copy = Array.from({ length: 8 }, (_, i) => i);
    const { points } = run(0, { tolerance: 0.01 }, { parameters: { p: 0.0005, copy } });
    for (const { event, replicas, converged } of points) {
      expect(converged).toBe(true);
      expect(event * replicas).toBeGreaterThan(10);
    }
  });

  it('holds the exact value of a rare event over seeds', { tags: 'slow' }, () => {
    const copy = Array.from({ length: 200 }, (_, i) => i);
    const { points } = run(0, { tolerance: '15%' }, { parameters: { p: 0.002, copy } });
    const scores = points.map(({ event, event_se }) => (event - 0.002) / event_se);
    expect(scores.filter((score) => Math.abs(score) < 2).length).toBeGreaterThan(180);
    expect(Math.abs(mean(scores))).toBeLessThan(0.25);
    expect(mean(points.map(({ replicas }) => replicas))).toBeLessThan((1.5 * 499) / 0.15 ** 2);
  });

  it('takes a column for constant only after 100,000 replicas, and says so', () => {
    const { points, warnings } = run(1, { tolerance: '1%' });
    expect(points).toMatchObject([{ event: 1, event_se: 0, replicas: 100_096, converged: true }]);
    expect(warnings).toEqual([expect.stringContaining('the same in every block')]);
  });

  it.each([
    [0, { tolerance: '1%' }, 100_096, 'it is the same in every block'],
    [0, { of: 'ratio', tolerance: 0.1 }, 100_096, 'it has no value'],
    [0.5, { of: 'centred', tolerance: '90%', max_replicas: 50_000 }, 49_920, 'too near 0'],
    [0.5, { tolerance: 0.001, max_replicas: 40_000 }, 39_936, 'max_replicas to about 500,000'],
    [0.5, { tolerance: 0.1, max_replicas: 1000 }, 768, 'to 4096 or more'],
    [0.0005, { tolerance: 0.1, max_replicas: 10_000 }, 9984, 'too few events'],
  ])('ends unconverged at p = %s with %j, and says why', (p, precision, replicas, why) => {
    const { points, warnings } = run(p, precision);
    expect(points).toMatchObject([{ replicas, converged: false }]);
    expect(warnings).toContainEqual(expect.stringContaining(why));
  });

  it('takes replicas as a minimum', () => {
    expect(run(0.5, { tolerance: 0.1 }, { replicas: 10_240 }).points[0].replicas).toBe(10_240);
    const both = run(0.5, { tolerance: 0.1, max_replicas: 5000 }, { replicas: 5000 });
    expect(both.points[0].replicas).toBe(5120);
  });

  it('does not shrink the errors of points that need few blocks', () => {
    const copy = Array.from({ length: 100 }, (_, i) => i);
    const tolerance = 0.5 / Math.sqrt(25 * 256);
    const { points } = run(0, { tolerance }, { parameters: { p: 0.5, copy } });
    const ratios = points.map(({ event_se, replicas }) => (event_se * Math.sqrt(replicas)) / 0.5);
    expect(ratios.filter((ratio) => ratio < 0.8).length).toBeLessThan(12);
    expect(mean(points.map(({ replicas }) => replicas))).toBeLessThan(1.55 * 25 * 256);
  });

  it('gives the tables of a fresh run after its tolerance has changed', () => {
    const store = new MemoryStore();
    for (const tolerance of [0.004, 0.002, 0.003])
      expect(run(0.5, { tolerance }, {}, store)).toEqual(run(0.5, { tolerance }));
  });

  it('reads a critical point from its grid', () => {
    const { critical } = runInMemory(toy, {
      parameters: { x: [-0.6, -0.3, 0, 0.3, 0.6] },
      precision: { of: 'height', tolerance: 0.01 },
    });
    expect(critical).toHaveLength(1);
    expect(Math.abs(critical[0].x)).toBeLessThan(3 * critical[0].x_se);
  });
});
