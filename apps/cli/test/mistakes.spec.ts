// The usual mistakes in a user's model, none of which JavaScript itself objects to.
import { join } from 'node:path';
import { buildSubstrate, ModelMistake } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { loadPlugin } from '@episweep/plugins';
import { auditedSimulator } from '@episweep/plugins/audit';
import { tryEstimate } from '@episweep/study';
import { expect, it } from 'vitest';
import { episweep, start, succeed, until } from './command.js';

const STEP = 'if (random() < p) n++;';
const REPLICA = `replica({ p, steps }, random, tally) {
    let n = 0;
    for (let t = 0; t <= steps; t++) { ${STEP} tally.course[t] += n; }
    tally.size[0] += n;
  },`;
const MODEL = `import { defineModel } from 'episweep';
// top
export default defineModel({
  name: 'walk',
  parameters: { p: { type: 'real' }, steps: { type: 'integer', default: 10 } },
  tables: { points: { size: 'Final size' } },
  tallyShape: ({ steps }) => ({ course: steps + 1, size: 1 }),
  ${REPLICA}
  estimate: ({ size }) => ({ points: { size: size[0] } }),
});`;

const edited = (changes) =>
  Object.entries(changes).reduce((text, [from, to]) => {
    expect(text).toContain(from);
    return text.replace(from, to);
  }, MODEL);

const simulating = (body) => ({
  [REPLICA]: `replicasPerBlock: () => 1,
  simulate: (blocks, substrate) => blocks.map(({ parameters: { p }, random }) => ${body}),`,
});
const COURSE = 'course: new Float64Array(11)';

/** What a worker and then the coordinator do with a campaign's first shard. */
function runFirstShard(changes) {
  const model = loadPlugin(join(scratch({ 'walk.ts': edited(changes) }), 'walk.ts'), 'test');
  const points = [0.3, 0.6].map((p) => ({ p, steps: 10 }));
  const built = buildSubstrate(model, 1, points[0]);
  const runBlock = auditedSimulator(model.module).prepare(1, points, { built }, () => undefined);
  const results = [...runBlock(0), ...runBlock(1)];
  const replicasPerBlock = model.replicasPerBlock(points[0]);
  tryEstimate(model, { parameters: points[0], replicasPerBlock }, results[0].tally, {});
  return results;
}

it.each([
  [
    'Math.random',
    { 'random() < p': 'Math.random() < p' },
    /walk.ts:10: .*not reproducible.*Math.random/,
  ],
  [
    'Math.random at one point only',
    { 'random() < p': '(p > 0.5 ? Math.random : random)() < p' },
    /p=0.6.*Math.random/,
  ],
  [
    'Math.random while loading',
    { '// top': 'const bias = Math.random();', '[0] += n': '[0] += n * bias' },
    /walk.ts:2: .*fresh copy/,
  ],
  ['the clock', { '[0] += n': '[0] += performance.now()' }, /not reproducible.*size\[0\].*clock/],
  [
    'state between replicas',
    { '// top': 'let n = 0;', '    let n = 0;': '' },
    /run twice.*keep nothing/,
  ],
  [
    'a table kept from another point',
    { '// top': 'let chance;', 'random() < p': 'random() < (chance ??= p)' },
    /p=0.6.*fresh copy/,
  ],
  [
    'a misspelt parameter',
    { '{ p, steps }': '{ P: p, steps }' },
    /walk.ts:8: .*no parameter "P". Did you mean "p"/,
  ],
  [
    'an undeclared parameter',
    { '{ p, steps }': '{ p, duration: steps }' },
    /no parameter "duration". The choices/,
  ],
  [
    'a misspelt parameter with a default',
    { '{ p, steps }': '{ p, step: steps = 5 }' },
    /Did you mean "steps"/,
  ],
  [
    'a misspelt parameter in estimate',
    { '({ size })': '({ size }, { stesp })' },
    /Did you mean "steps"/,
  ],
  [
    'a misspelt tally',
    { 'tally.size[0]': 'tally.sizee[0]' },
    /walk.ts:11: .*no tally "sizee". Did you mean "size"/,
  ],
  ['a new tally', { 'tally.size[0] += n': 'tally.total = n' }, /no tally "total"/],
  ['a misspelt tally in estimate', { '({ size })': '({ sise: size })' }, /no tally "sise"/],
  [
    'a short tally',
    { 'steps + 1': 'steps - 3' },
    /walk.ts:10: .*tally.course\[7\].* only 7 values/,
  ],
  ['a fraction as an index', { 'course[t]': 'course[t / 2]' }, /course\[0.5\].*whole number/],
  ['a negative index', { 'course[t]': 'course[t - 1]' }, /course\[-1\]/],
  ['random without brackets', { 'random() < p': 'random < p' }, /write random\(\)/],
  ['random with a bound', { 'random() < p': 'random(10) < 3' }, /takes no argument/],
  [
    'a returned number',
    { [REPLICA]: 'replica: ({ p }, random) => random() < p,' },
    /not return its results/,
  ],
  [
    'a mean in a column of whole numbers',
    { "'Final size'": "{ description: '', exact: 'integer' }" },
    /size is declared exact: 'integer', but has the value \d+\.\d/,
  ],
  [
    'chance at a point without noise',
    { '  tables': '  isExact: () => true, tables' },
    /has no noise, but with other random numbers/,
  ],
  ['async', { 'replica(': 'async replica(' }, /cannot be async/],
  ['an undefined name', { 'n++': 'm++' }, /walk.ts:10: m is not defined/],
  [
    'a misspelt column',
    { 'size: size[0]': 'sizes: size[0]' },
    /no column sizes. Did you mean "size"/,
  ],
  [
    'chance in estimate',
    { 'size: size[0]': 'size: Math.random()' },
    /estimate is not reproducible/,
  ],
  [
    'a number for an array',
    simulating(`({ ${COURSE}, size: p })`),
    /size from simulate must be an array/,
  ],
  ['a misspelt array', simulating(`({ ${COURSE}, sizes: [p] })`), /"sizes".*Did you mean "size"/],
  ['a missing array', simulating('({ size: [p] })'), /0 values of course in place of 11/],
  [
    "the substrate's stream for each block",
    simulating(`({ ${COURSE}, size: [substrate()] })`),
    /other blocks/,
  ],
  [
    'one array for all blocks',
    { '// top': 'const size = [0];', ...simulating(`({ ${COURSE}, size: size.fill(p) })`) },
    /other blocks/,
  ],
  [
    'a key that lacks a parameter',
    {
      '  tables': `substrate: {
        key: ({ steps }) => ({ steps }),
        cost: () => ({ seconds: 1, bytes: 4 }),
        build: ({ p }) => ({ level: Int32Array.of(10 * p) }),
      }, tables`,
      'random, tally)': 'random, tally, { built })',
      '[0] += n': '[0] += built.level[0]',
    },
    /key must hold every parameter/,
  ],
])('stops at %s', (_, changes, message) => {
  expect(() => runFirstShard(changes)).toThrow(
    expect.objectContaining({ constructor: ModelMistake, message: expect.stringMatching(message) }),
  );
});

it.each([
  ['Math.random to no effect', { [STEP]: `Math.random(); ${STEP}` }],
  [
    'an array that is used again and cleared',
    {
      '// top': 'const seen = [];',
      'let n = 0;': 'let n = 0; seen.length = 0;',
      'n++': 'n = seen.push(t)',
    },
  ],
  ['a name with a fallback', { '{ p, steps }': '{ p, steps, start = 0 }', 'n = 0': 'n = start' }],
  [
    'methods of the arrays',
    { 'tally.size[0] += n': 'tally.size.set(Float64Array.of(n)); return tally.size.length' },
  ],
  [
    'printing the parameters',
    {
      'replica({ p, steps }, random, tally) {':
        'replica(point, random, tally) { const { p, steps } = JSON.parse(JSON.stringify(point));',
    },
  ],
])('takes %s for no mistake', (_, changes) => {
  // 64 walks of 11 steps, at p = 0.3 and 0.6 in turn.
  runFirstShard(changes).forEach(({ tally }, i) =>
    expect(Math.abs(tally.size[0] - 64 * 11 * [0.3, 0.6][i % 2])).toBeLessThan(4 * 13),
  );
});

it.each([
  [{ 'tally.size[0]': 'tally.sizee[0]' }, 'sizee'],
  [{ 'size: size[0]': 'sizes: size[0]' }, 'sizes'],
])('ends a long campaign at its first block, and says why once (%j)', async (changes, name) => {
  const dir = scratch({
    'walk.ts': edited(changes),
    'c.yaml': 'model: ./walk.ts\nreplicas: 1e9\nparameters: { p: 0.5 }',
  });
  const { code, stderr } = await episweep(dir, 'run', 'c.yaml');
  expect([code, stderr.split(name).length - 1]).toEqual([2, 1]);
});

it('sends the workers home at a mistake', async () => {
  const dir = scratch({
    'walk.ts': edited({ 'random() < p': 'Math.random() < p' }),
    'c.yaml': 'model: ./walk.ts\nparameters: { p: 0.5 }',
  });
  const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'out');
  await until(() => coordinator.output.stderr.includes('Listening'));
  expect(await episweep(dir, 'work', '--access', 'out/access.json')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('the coordinator says why'),
  });
  expect(await coordinator.done).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not reproducible'),
  });
});

it('names the point that never ends, among others in its shard', { tags: 'slow' }, async () => {
  const dir = scratch({
    'walk.ts': edited({ 'let n = 0;': 'let n = 0; while (p === 0.003);' }),
    'c.yaml': 'model: ./walk.ts\nreplicas: 64\nparameters: { p: { from: 0, to: 1, step: 0.0005 } }',
  });
  const { output } = start(dir, 'run', 'c.yaml', '--out', 'out');
  await until(() => output.stderr.includes('running for'));
  expect(output.stderr).toMatch(/running for \d+ s: p=0.003 steps=10\n/);
  expect((await succeed(dir, 'status', 'out')).stdout).toContain('p=0.003');
});
