import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCampaign } from '@episweep/library/read-campaign';
import { runShard } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { computed, episweep, ROOT, start, succeed, tableHashes, until } from './command.js';

const MODEL = `import { defineModel } from 'episweep';
import { SCALE } from './scale.js';
export default defineModel({
  name: 'coin',
  parameters: { p: { type: 'real', min: 0, max: 1 } },
  tables: { points: { heads: 'Share of heads' } },
  replica({ p }, random: () => number, tally) {
    tally.heads[0] += random() < p ? SCALE : 0;
  },
});
`;
const SILENT = { tell: () => undefined, warn: () => undefined };
const FILES = {
  'coin.ts': MODEL,
  'scale.ts': 'export const SCALE: number = 1;',
  'c.yaml': 'model: ./coin.ts\nparameters: { p: [0.2, 0.7] }',
};

const rowsOf = async (dir, table) =>
  JSON.parse((await succeed(dir, 'show', 'out', table, '--format', 'json')).stdout);

it('finds the critical rate of the contact process, from a folder outside the repository', async () => {
  const names = ['contact-process.ts', 'contact-process.yaml'];
  const dir = scratch(
    Object.fromEntries(names.map((name) => [name, readFileSync(join(ROOT, 'examples', name))])),
  );
  await succeed(
    dir,
    'run',
    names[1],
    '--out',
    'out',
    '--set',
    'duration=120',
    '--set',
    'tolerance=0.008',
  );
  const [{ lambda, converged }] = await rowsOf(dir, 'critical');
  expect(converged).toBe(true);
  expect(Math.abs(lambda / 3.2978 - 1)).toBeLessThan(0.01);
});

it('gives error bars, resumes, and never reuses the blocks of an edited import', async () => {
  const dir = scratch(FILES);
  const run = () => succeed(dir, 'run', 'c.yaml', '--out', 'out');
  expect([computed(await run()), computed(await run())]).toEqual([32, 0]);
  for (const { p, heads, heads_se } of await rowsOf(dir, 'points')) {
    expect(Math.abs(heads - p)).toBeLessThan(4 * heads_se);
    expect(heads_se / Math.sqrt((p * (1 - p)) / 1024)).toBeCloseTo(1, 0);
  }
  expect((await succeed(dir, 'verify', 'out', '--model', 'coin.ts')).stdout).toContain(
    'the same bytes again',
  );
  writeFileSync(join(dir, 'scale.ts'), 'export const SCALE = 10;');
  expect(await episweep(dir, 'verify', 'out', '--model', 'coin.ts')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('that very file'),
  });
  expect(computed(await run())).toBe(32);
  expect((await rowsOf(dir, 'points'))[1].heads).toBeGreaterThan(6);

  // Looking at a folder runs none of the code that it names.
  writeFileSync(join(dir, 'coin.ts'), 'process.exit(7);');
  for (const command of ['status', 'report', 'verify']) await succeed(dir, command, 'out');
});

it(
  'keeps the blocks of a module with a version, unless its numbers have changed',
  { tags: 'slow' },
  async () => {
    const versioned = MODEL.replace('  tables', '  version: 1,\n  tables');
    const dir = scratch(FILES);
    const runAs = (text, ...more) => {
      writeFileSync(join(dir, 'coin.ts'), text);
      return episweep(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '1', ...more);
    };
    expect(computed(await runAs(versioned))).toBe(32);
    const inPercent =
      '  estimate: ({ heads }) => ({ points: { heads: 100 * heads[0] } }), // New\n  tables';
    expect(computed(await runAs(versioned.replace('  tables', inPercent)))).toBe(0);
    expect((await rowsOf(dir, 'points'))[1].heads).toBeGreaterThan(60);

    const flipped = versioned.replace('random() < p', 'random() > p');
    // The old blocks are checked even if a campaign of other points comes between.
    expect((await runAs(flipped, '--set', 'p=0.123')).code).toBe(0);
    expect(await runAs(flipped)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Raise its version above 1'),
    });
    expect(computed(await runAs(flipped.replace('version: 1', 'version: 2')))).toBe(32);
  },
);

it(
  'refuses a worker whose copy differs, and takes one with the same copy elsewhere',
  { tags: 'slow' },
  async () => {
    const [dir, same, other] = [
      FILES,
      FILES,
      { ...FILES, 'scale.ts': 'export const SCALE = 2;' },
    ].map((files) => scratch(files));
    const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'out');
    await until(() => coordinator.output.stderr.includes('Listening'));
    const work = (cwd) =>
      episweep(cwd, 'work', '--access', join(dir, 'out', 'access.json'), '--model', 'coin.ts');
    expect(JSON.parse(readFileSync(join(dir, 'out', 'access.json'), 'utf8')).model).toMatch(
      /coin\.ts$/,
    );
    expect(await work(other)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(
        /has the hash \w{12}, and the coordinator's has the hash \w{12}/,
      ),
    });
    expect([(await work(same)).code, (await coordinator.done).code]).toEqual([0, 0]);
    await succeed(same, 'run', 'c.yaml', '--out', 'out');
    expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(same, 'out')));
  },
);

it("names the line of the user's file where a replica throws", async () => {
  const dir = scratch({ ...FILES, 'coin.ts': MODEL.replace('tally.heads[0]', 'null.heads') });
  expect(await episweep(dir, 'run', 'c.yaml', '--set', 'replicas=1')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /\n {2}p=0.\d, seed 1, block 0: coin.ts:8: .*\n +and the same at p=0.\d\n$/,
    ),
  });
});

it.each([
  ['tally.heads[0] += random() < p ? SCALE : 0', 'return { heads: 1 }', /not return its results/],
  ['tally.heads[0] +=', 'tally.heads +=', /coin.ts:8: .* write tally.x\[0\]/],
  ['? SCALE : 0', '? NaN : 0', /NaN in tally.heads\[0\]/],
  [
    '  tables',
    '  replicasPerBlock: () => 0,\n  tables',
    /replicasPerBlock must return a whole number above 0, but gave 0/,
  ],
  [
    '  tables',
    "  figures: () => [{ kind: 'curves', title: 'A', table: 'points', y: ['head'] }],\n  tables",
    /Did you mean "heads"/,
  ],
])('stops a model in which %s became %s', (from, to, cause) => {
  const { model } = readCampaign(
    join(scratch({ ...FILES, 'coin.ts': MODEL.replace(from, to) }), 'c.yaml'),
    [],
    SILENT,
  );
  const point = { p: 0.5 };
  const use = () => [
    model.replicasPerBlock(point),
    model.figures?.({}),
    runShard(model, 1, { points: [point], firstBlock: 0, blockCount: 1 }),
  ];
  expect(use).toThrow(cause);
});

it.each([
  ['SCALE : 0;', 'SCALE 0;', /coin.ts:8:\d+: Expected ":"/],
  ['./scale.js', './scales.js', /coin.ts:2:\d+: Could not resolve/],
  ['export default ', '', /must have "export default/],
  ['replica(', 'replicas(', /a model has no replicas. Did you mean "replica"/],
  ["'real'", "'float'", /parameters.p.type: type must be integer/],
  ['heads:', 'p:', /two columns named p/],
  ["'coin'", "'sis-star'", /name of a built-in model/],
  ['  tables', "  transition: { control: 'p', peak: 'head' },\n  tables", /Did you mean "heads"/],
])('refuses a model with %s changed to %s', (from, to, cause) => {
  const dir = scratch({ ...FILES, 'coin.ts': MODEL.replace(from, to) });
  expect(() => readCampaign(join(dir, 'c.yaml'), [], SILENT)).toThrow(cause);
});
