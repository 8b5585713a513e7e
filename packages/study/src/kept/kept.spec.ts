import { countBlocks } from '@episweep/model';
import { expectAgreement, mean } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { campaignOf, runInMemory, tablesOf } from '../../test/in-memory.js';
import { MemoryStore } from '../in-memory.js';
import { StudyLoop } from '../loop.js';
import { ShardPlan } from '../shards/plan.js';
import { checkKeep } from './check.js';
import { ModeNote } from './mode-note.js';

const TIME = { description: 'Time', exact: 'integer' };

/** A walk that knows nothing of keeping. */
const walk = {
  name: 'walk',
  parameters: { steps: { type: 'integer', default: 3 }, p: { type: 'real', default: 0.5 } },
  tables: { points: { end: 'Last place' }, series: { t: TIME, x: 'Place' } },
  replicasPerBlock: () => 6,
  tallyShape: ({ steps }) => ({ end: 1, x: steps + 1 }),
  replica({ steps, p }, random, { end, x }) {
    for (let t = 1; t <= steps; t++) x[t] = x[t - 1] + Number(random() < p);
    end[0] = x[steps];
  },
  estimate: ({ end, x }) => ({ points: { end }, series: { t: x.map((_, t) => t), x } }),
};

const byDefault = (model, options) => ({ ...campaignOf(model, options), keepsByDefault: true });

it('keeps the replicas of a simple model, whose means are those of its tables', () => {
  const keep = { outcomes: 'all', courses: 'all' };
  const { points, series, outcomes, courses, distribution } = runInMemory(walk, {
    replicas: 6000,
    keep,
  });
  expect(outcomes.map(({ replica }) => replica)).toEqual([...Array(6000).keys()]);
  expect(mean(outcomes.map(({ end }) => end))).toBeCloseTo(points[0].end, 12);
  for (const { t, x } of series)
    expect(mean(courses.filter((row) => row.t === t).map((row) => row.x))).toBeCloseTo(x, 12);
  expect(courses.filter(({ t }) => t === 3).map(({ x }) => x)).toEqual(
    outcomes.map(({ end }) => end),
  );
  expect(distribution.map(({ low }) => low)).toEqual([0, 1, 2, 3]);
  [1, 3, 3, 1].forEach((ways, i) => expectAgreement(distribution[i], 'share', ways / 8, 0, 0.005));
  expect({ points, series, warnings: [] }).toEqual(runInMemory(walk, { replicas: 6000 }));
});

it('takes the ends of the courses as outcomes, if a model has no others', () => {
  const onlyCourse = {
    ...walk,
    tallyShape: () => ({ x: 4 }),
    replica: (point, random, { x }) => walk.replica(point, random, { x, end: [] }),
    estimate: ({ x }) => walk.estimate({ x, end: x[3] }),
  };
  const { outcomes, courses } = runInMemory(onlyCourse, { keep: { outcomes: 20, courses: 20 } });
  expect(outcomes.map(({ final_x }) => final_x)).toEqual(
    courses.filter(({ t }) => t === 3).map(({ x }) => x),
  );
});

it('gives the tables of a fresh run as replicas and keep grow and shrink, and runs only what it lacks', () => {
  const store = new MemoryStore();
  for (const [replicas, outcomes, courses, blocksRun] of [
    [2400, 0, 0, 400],
    [2400, 7, 1, 2],
    [2400, 7, 3, 1],
    [2400, 5, 2, 0],
    [2400, 1000, 5, 166],
    [4800, 'all', 13, 635],
    [1200, 'all', 900, 195],
    [6000, 5000, 0, 200],
    [6000, 3, 0, 0],
  ]) {
    const campaign = campaignOf(walk, { replicas, keep: { outcomes, courses } });
    const shards = [
      ...new ShardPlan(campaign.model, new StudyLoop(campaign).round, store).shards(),
    ];
    const run = countBlocks(shards.flatMap(({ spans }) => spans));
    // Fewer replicas also cut the tallies' spans, which are then computed again.
    if (replicas === 1200) expect(run).toBeGreaterThanOrEqual(147);
    else expect(run, `${[replicas, outcomes, courses]}`).toBe(blocksRun);
    expect(tablesOf(campaign, store)).toEqual(tablesOf(campaign));
  }
});

it('allows for replicas of a block that are all alike', () => {
  const { points, distribution, quantiles } = runInMemory(
    {
      name: 'alike',
      parameters: {},
      tables: { points: { heads: 'Heads' } },
      replicasPerBlock: () => 25,
      tallyShape: () => ({
        heads: { merge: 'keep', perReplica: 1 },
        u: { merge: 'keep', perReplica: 1 },
      }),
      simulate: (blocks) =>
        blocks.map(({ random }) => ({
          heads: new Float64Array(25).fill(Number(random() < 0.5)),
          u: new Float64Array(25).fill(random()),
        })),
      estimate: ({ heads }) => ({ points: { heads: mean([...heads]) } }),
    },
    { replicas: 25 * 400, keep: { outcomes: 'all' }, analysis: { quantiles: [0.5] } },
  );
  expect(distribution[1].share_se).toBeCloseTo(points[0].heads_se, 10);
  expect(Math.abs(quantiles[1].value_se / 0.025 - 1)).toBeLessThan(0.4);
});

it('gives a quantity that some replicas lack no quantiles, and carries short courses on', () => {
  const { outcomes, courses, quantiles, distribution } = runInMemory(
    {
      ...walk,
      replica: undefined,
      keptShape: () => ({
        outcomes: { end: '' },
        course: { rows: 100, columns: { x: '', y: '' }, mayBeShorter: true },
      }),
      simulate: (blocks) =>
        blocks.map(({ kept, index }) => {
          for (let i = 0; i < 6; i++) {
            kept?.outcomes(i)?.fill(i === 1 ? NaN : i);
            kept?.course(i, i + 1)?.forEach((_, at, course) => (course[at] = index + at));
          }
          return { end: new Float64Array(1), x: new Float64Array(4) };
        }),
    },
    { replicas: 1200, keep: { outcomes: 3, courses: 800 } },
  );
  expect(outcomes.map(({ end }) => end)).toEqual([0, NaN, 2]);
  expect(quantiles[0]).toMatchObject({ of: 'end', value: NaN });
  expect(distribution).toBeUndefined();
  const courseOf = (replica) =>
    courses.filter((row) => row.replica === replica).flatMap(({ x, y }) => [x, y]);
  expect(courseOf(1)).toEqual([0, 2, 1, 3, 1, 3, 1, 3]);
  expect(courseOf(6 * 130 + 5)).toEqual([130, 136, 131, 137, 132, 138, 133, 139]);
});

it.each([
  [1, 3, { outcomes: 10_000, courses: 100 }],
  [50, 99, { outcomes: 4000, courses: 20 }],
  [500, 99, { outcomes: 400, courses: 0 }],
  [4000, 3, { outcomes: 0, courses: 0 }],
])('bounds the default for %i points of %i steps', (count, steps, replicas) => {
  const p = Array.from({ length: count }, (_, i) => i / count);
  const { keptAmounts } = new StudyLoop(byDefault(walk, { parameters: { p, steps } }));
  expect(keptAmounts.replicas).toMatchObject(replicas);
});

it.each([
  [{ replicas: 1e9, keep: { outcomes: 'all' } }, /limit is 20,000,000/],
  [{ parameters: { steps: 1e6 }, keep: { courses: 1000 } }, /limit is 499/],
  [{ parameters: { steps: 1e7 }, keep: { courses: 4 } }, /one block would keep/],
  [
    { replicas: 1e7, parameters: { p: [...Array(201).keys()] }, keep: { outcomes: 'all' } },
    /points together/,
  ],
  [
    {
      parameters: { p: [...Array(201).keys()] },
      precision: { of: 'end', tolerance: 0.1 },
      keep: { outcomes: 'all' },
    },
    /points together.*Lower max_replicas or keep.outcomes/,
  ],
])('refuses %j', (options, cause) => {
  expect(checkKeep(campaignOf(walk, options), () => undefined).cause).toMatch(cause);
});

it('leaves a model alone whose own names its tables would repeat', () => {
  for (const model of [
    { ...walk, parameters: { ...walk.parameters, of: { type: 'real', default: 1 } } },
    { ...walk, tables: { ...walk.tables, quantiles: { q: 'Its own' } } },
  ]) {
    expect(Object.keys(tablesOf(byDefault(model, { replicas: 60 })))).toEqual([
      'points',
      'series',
      'warnings',
    ]);
    const asking = campaignOf(model, { keep: { courses: 1 } });
    expect(checkKeep(asking, () => undefined).cause).toMatch(/column of|quantiles/);
  }
});

it('renames a parameter in the tables that have a column of its name', () => {
  const [level, low] = [7, 8].map((value) => ({ type: 'real', default: value }));
  const model = { ...walk, parameters: { ...walk.parameters, level, low } };
  const { outcomes, quantiles, distribution } = tablesOf(byDefault(model, { replicas: 120 }));
  expect(outcomes[0]).toMatchObject({ level: 7, low: 8 });
  expect(quantiles[0]).toMatchObject({ level_parameter: 7, level: 0.025, low: 8 });
  expect(distribution[0]).toMatchObject({ level: 7, low_parameter: 8, low: 0 });
});

it.each([
  [0.5, false, 1],
  [0.03, true, 1],
  [0.03, false, 0],
  [0.97, true, 0],
])(
  'with %f of the outbreaks large, and headline %s, gives %i notes',
  (share, isHeadline, count) => {
    const note = new ModeNote([{}]);
    const modes = {
      mean: 1 + 399 * share,
      lower: { median: 1, share: 1 - share },
      upper: { median: 400, share },
    };
    note.add({}, 'size', modes, isHeadline);
    expect(note.lines()).toHaveLength(count);
  },
);
