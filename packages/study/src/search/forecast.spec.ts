import { crossing, methodForFeature } from '@episweep/model';
import { toy } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { campaignOf } from '../../test/in-memory.js';
import { MemoryStore, playInMemory } from '../in-memory.js';
import { StudyLoop } from '../loop.js';
import { completionOf, RequestFactory } from '../requests.js';

/** A replica is a yes or no, whose chance falls through one half at x = 0.3 with a slope of 10. */
const coin = (roughCurve, more = {}) => ({
  ...toy,
  transition: {
    control: 'x',
    methods: [methodForFeature('test', crossing('height', 0.5, 'falling'), [], roughCurve)],
  },
  substrate: undefined,
  simulate: (blocks) =>
    blocks.map(({ parameters: { x }, random }) => {
      let sum = 0;
      for (let i = 0; i < 10; i++) sum += Number(random() < 1 / (1 + Math.exp(40 * (x - 0.3))));
      return { sum: Float64Array.of(sum) };
    }),
  ...more,
});
const TRUE_CURVE = () => ({ value: 0.3, width: 0.1, noise: 0.5 });

const loopOf = (model, search, parameters = {}) =>
  new StudyLoop(campaignOf(model, { parameters, search: { between: [0, 1], ...search } }));

describe('the forecast of a search', () => {
  it.each([0.01, 0.003, 0.001])('is near the blocks that a tolerance of %f takes', (tolerance) => {
    const loop = loopOf(coin(TRUE_CURVE), { tolerance });
    const { blocks, seconds, doubts, partsOverBudget } = loop.forecast();
    playInMemory(loop, new MemoryStore());
    const ratio = completionOf(loop.conclude().points).blocks / blocks;
    expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(3));
    expect([seconds, doubts, partsOverBudget]).toEqual([expect.closeTo(0.01 * blocks), [], 0]);
  });

  it('counts a substrate once for the values that share it', () => {
    const substrate = { key: () => ({}), cost: () => ({ seconds: 1, bytes: 1e6 }) };
    const { blocks, seconds, largestBytes } = loopOf(coin(TRUE_CURVE, { substrate }), {
      tolerance: 0.0002,
    }).forecast();
    // Nearly all blocks are in windows of five values.
    expect(seconds / blocks).toBeCloseTo(0.01 + 1 / 5, 2);
    expect(largestBytes).toBeGreaterThan(1e6);
  });

  it('is rough for a model that tells nothing of its curve', () => {
    expect(loopOf(coin(undefined), { tolerance: 0.01 }).forecast().doubts).toHaveLength(1);
  });

  it.each([1e-5, 1e-200])('stops at the budget, for a tolerance of %f', (tolerance) => {
    const search = { tolerance, max_replicas: 50_000 };
    expect(loopOf(coin(TRUE_CURVE), search, { noise: [0, 1] }).forecast()).toMatchObject({
      replicas: expect.closeTo(100_000),
      partsOverBudget: 2,
    });
  });

  it('lets a sample stand for many cells, also where a few values cost most', () => {
    const cost = ({ width, noise }) => ({ seconds: (width === 4 ? 100 : 1) * noise, bytes: 0 });
    const model = coin(TRUE_CURVE, { cost });
    const secondsOf = (parameters) =>
      loopOf(model, { tolerance: 0.01 }, parameters).forecast().seconds;
    const noise = Array.from({ length: 500 }, (_, i) => 1 + i / 499);
    const width = [1, 2, 3, 4];
    expect(secondsOf({ width, noise }) / secondsOf({ width, noise: 1.5 }) / 500).toBeCloseTo(1, 1);
  });
});

describe('the watch on a search', () => {
  /** Plays the search, and then shows the watch its rounds one by one. */
  function warningsOf(loop, pace) {
    const parts = loop.openParts;
    playInMemory(loop, new MemoryStore());
    const watch = loop.kind.watchCost(loop.campaign);
    return parts
      .flatMap(({ index, rounds }) =>
        rounds.map((_, i) => watch.check(index, rounds.slice(0, i + 1), pace)),
      )
      .filter(Boolean);
  }
  const tooSteep = () => ({ ...TRUE_CURVE(), width: 0.005 });

  it('names the cell that runs far past its forecast, again after each factor of three', () => {
    const { campaign, kind } = loopOf(coin(TRUE_CURVE), { tolerance: 0.001 }, { noise: [0, 1] });
    const forecast = loopOf(coin(TRUE_CURVE), { tolerance: 0.001 }).forecast().blocks;
    const [watch, factory] = [kind.watchCost(campaign), new RequestFactory(campaign)];
    const rounds = [];
    const warnings = [1, 2.9, 4, 11, 13, 20].map((times) => {
      rounds.push([
        factory.forBlocks({ ...campaign.points[1], x: 0.3 }, Math.ceil(times * forecast)),
      ]);
      return watch.check(1, rounds, 1);
    });
    const warning = expect.stringMatching(
      /^the search at noise=1 was forecast to take .* tolerance .* max_replicas/,
    );
    expect(warnings).toEqual([undefined, undefined, warning, undefined, warning, undefined]);
  });

  it('is silent about an overrun that is short', () => {
    expect(warningsOf(loopOf(coin(tooSteep), { tolerance: 0.001 }), 1)).toEqual([]);
  });

  it('warns of many short cells whose blocks are slower than the model says', () => {
    const noise = Array.from({ length: 10 }, (_, i) => i);
    const warnings = warningsOf(loopOf(coin(TRUE_CURVE), { tolerance: 0.01 }, { noise }), 8);
    expect(warnings).toEqual([expect.stringMatching(/^the search was forecast/)]);
  });

  it('compares replicas for a model without a cost', () => {
    const [right, wrong] = [TRUE_CURVE, tooSteep].map((curve) =>
      warningsOf(loopOf(coin(curve, { cost: undefined }), { tolerance: 0.001 }), 1),
    );
    expect(right).toEqual([]);
    expect(wrong[0]).toMatch(/forecast to take [\d,]+ replicas/);
  });
});
