import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { blockStream, ModelMistake } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { programSimulator } from './audit.js';
import { loadProgram } from './load.js';
import { ProgramCalls } from './program.js';
import { RowReader } from './row-reader.js';

const streamOf = (seed) => blockStream('test', seed);

/**
 * A simulator whose program is the function `print`. That is given a call's values, and returns the
 * function that prints one replica.
 */
function simulate(
  { onTestFinished },
  print,
  { isBatched = true, columns = '{ x }', more = '' } = {},
) {
  const description = `command: [sh, walk.sh, {p}, {seed}${isBatched ? ', {replicas}' : ''}]
parameters: { p: { type: real } }
columns: ${columns}
${more}`;
  const dir = scratch({ 'walk.yaml': description, 'walk.sh': '' }, onTestFinished);
  const { module } = loadProgram(join(dir, 'walk.yaml'), 'c.yaml');
  const calls = new ProgramCalls(JSON.parse(module.code), ({ values, expected }) => {
    const reader = new RowReader(expected);
    const replica = print(values);
    for (let i = 0; i < values.replicas; i++) reader.add(Buffer.from(`${replica(i)}\n`));
    return { printed: reader.finish(), cpuSeconds: 0 };
  });
  const simulator = programSimulator(module, calls);
  const run = (p, block = 0) => simulator.prepare(1, [{ p }], {}, () => undefined)(block)[0].tally;
  return { dir, run, model: simulator.model };
}

const coin = (random, p) => () => Number(random() < p);
const second = () => Math.floor(Date.now() / 1000);
const ONE_BY_ONE = { isBatched: false };

it.for([
  ['a fixed seed', ({ p }) => coin(streamOf(42), p), {}, /seems to ignore its seed/],
  ['a fixed seed in single replicas', () => streamOf(42), ONE_BY_ONE, /seems to ignore/],
  ['a fixed count', () => (i) => `1 ${137 + (i % 3)}`, { columns: '{ x, y }' }, /seems to ignore/],
  [
    'a seed that it only prints',
    ({ seed }) =>
      () =>
        `${seed} 0.47`,
    { columns: '{ x, y }' },
    /seems to ignore/,
  ],
  [
    'a new start for each replica',
    ({ seed }) =>
      () =>
        streamOf(seed)(),
    { more: 'replicas_per_call: 32' },
    /over and over/,
  ],
  ['the clock', ({ p }) => coin(streamOf(second()), p), {}, /not reproducible/],
  [
    'the seed plus the clock',
    ({ p, seed }) => coin(streamOf(seed + second()), p),
    {},
    /not reproducible/,
  ],
  [
    'the seed plus the clock in single replicas',
    ({ seed }) => coin(streamOf(seed + second()), 0.5),
    { ...ONE_BY_ONE, more: 'replicas_per_block: 64' },
    /not reproducible/,
  ],
  [
    'noise',
    ({ p }) => coin(streamOf(process.hrtime.bigint().toString()), p),
    {},
    /not reproducible/,
  ],
])('catches in the first block a program with %s', ([, print, options, cause], context) => {
  expect(() => simulate(context, print, options).run(0.3)).toThrow(
    expect.toSatisfy((error) => error instanceof ModelMistake && cause.test(error.message)),
  );
});

it.for([
  ['nothing spreads', 0.001, () => () => `0 ${1 / 4096}`, {}],
  ['everybody is reached', 0.99, () => () => '1 2304', ONE_BY_ONE],
  ['all of a size in its source are reached', 0.3, () => () => '250 0', {}],
  ['a share of them is', 0.3, () => () => '0.996 0.004', ONE_BY_ONE],
  ['a constant stands beside a rare event', 0.1, () => () => '1.42857 0', {}],
  ['a rate is 0', 0, () => () => '0.367879 137', {}],
  [
    'it numbers its replicas and repeats p',
    0.0123,
    ({ p }) =>
      (i) =>
        `${i} ${p}`,
    {},
  ],
  ['the check is off', 0.3, () => () => '0.47 137', { more: 'check_seed: false' }],
])('lets replicas be alike where %s', ([, p, print, options], context) => {
  const { run } = simulate(context, print, { columns: '{ x, y }', ...options });
  expect(run(p, 1)).toEqual(run(p, 0));
});

it('warns of a point whose errors are all 0, unless it looks like none or all', (context) => {
  const { model } = simulate(context, () => () => '', { columns: '{ x, y }' });
  const warnings = (y, y_se, p = 0.3) => model.warnings({ x: 1, x_se: 0, y, y_se }, { p }, {});
  expect(warnings(137, 0)).toEqual([expect.stringContaining('the errors are 0')]);
  expect([warnings(137, 0.1), warnings(1000, 0), warnings(137, 0, 0)].flat()).toEqual([]);
});

it('passes a real with a decimal point', (context) => {
  const given = new Set();
  const { run } = simulate(context, ({ p }) => (given.add(p), () => 0));
  for (const p of [1, -20, 1e-7, 2.5e-7, 0.25, 1e21]) run(p);
  expect([...given]).toEqual(['1.0', '-20.0', '1.0e-7', '2.5e-7', '0.25', '1.0e+21']);
});

it('stops when the program changes, but not when it is written again as it was', (context) => {
  const { dir, run } = simulate(context, () => () => 0);
  writeFileSync(join(dir, 'walk.sh'), '');
  expect([...run(0).x]).toEqual([0]);
  writeFileSync(join(dir, 'walk.sh'), 'other');
  expect(() => run(0, 1)).toThrow(/walk.sh has changed/);
});

/** Three replicas with 1, 2 and 3 rows. */
function simulateCourses(context, more) {
  const courses = ['0 4', '0 5\n0.1 6', '0 6\n0.1 3\n0.30000000000000004 3'];
  const { run, model } = simulate(context, () => (i) => courses[i], {
    columns: '{ t, x }',
    more: `${more}\nreplicas_per_call: 3\ncheck_seed: false`,
  });
  const tally = run(0.3);
  const mean = Object.entries(tally).map(([name, sums]) => [name, sums.map((sum) => sum / 3)]);
  const tables = model.estimate(Object.fromEntries(mean));
  return { ...tables, tally, warnings: model.warnings({}, { p: 0.3 }, {}, tables) };
}

it.for([
  ['zero\nlast_time: 0.3', [5, 3, 1], 1],
  ['zero\nlast_time: p', [5, 3, 1], 1],
  ['zero\nlast_time: 9', [5, 3, 1], 0],
  ['last', [5, 13 / 3, 13 / 3], 13 / 3],
])('averages replicas that end early, with after_end: %j', ([afterEnd, means, last], context) => {
  const { points, series, warnings } = simulateCourses(context, `after_end: ${afterEnd}`);
  expect([...series.t]).toEqual([0, 0.1, 0.3]);
  expect([...series.x]).toEqual(means.map((value) => expect.closeTo(value, 12)));
  expect([points.x[0], warnings]).toEqual([expect.closeTo(last, 12), []]);
});

it('notices a last_time that is missing, too early or a step too late', (context) => {
  const withLastTime = (line) => simulateCourses(context, `after_end: zero\n${line}`);
  expect(() => withLastTime('')).toThrow('last_time must say');
  expect(() => withLastTime('last_time: 0.1')).toThrow('and last_time is 0.1');
  expect(withLastTime('last_time: 0.5').warnings).toEqual([expect.stringContaining('t = 0.3')]);
});

it('gives the same tally whatever max_times is', (context) => {
  const tallyWith = (most) => simulateCourses(context, `after_end: last\nmax_times: ${most}`).tally;
  expect(tallyWith(3)).toEqual(tallyWith(50));
});
