import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import pl from 'nodejs-polars';
import { expect, it } from 'vitest';
import { journalSize, start, succeed, tableHashes, undisturbed, until } from './command.js';

const SEARCH = `model: sir-percolation
parameters: { size: [10, 14, 20] }
search: { between: [0.05, 0.5], tolerance: 0.0003 }
analysis:
  scaling: { of: gamma, over: size }
`;

const RUN = ['run', 'c.yaml', '--out', 'out'];
const rowsOf = (dir, table) =>
  pl.readIPC(readFileSync(join(dir, 'out', `${table}.arrow`))).toRecords();

it(
  'resumes a search that was killed, on other threads, to the same bytes',
  { tags: 'slow' },
  async () => {
    const dir = scratch({ 'c.yaml': SEARCH });
    const out = join(dir, 'out');
    expect((await succeed(dir, 'plan', 'c.yaml')).stdout).toContain('3 cells by half-spanning');
    const first = start(dir, ...RUN, '--threads', '1');
    await until(() => journalSize(out) > 60_000);
    first.child.kill('SIGKILL');
    await first.done;
    expect((await succeed(dir, 'status', 'out')).stdout).toMatch(/stopped[^]*\d\/3 cells done/);

    const { stdout, stderr } = await succeed(dir, ...RUN);
    expect(stderr).toMatch(/cells to search by half-spanning, from round \d/);
    expect(stdout).toMatch(/converged[^]*scaling of gamma with size/);
    expect(tableHashes(out)).toEqual(await undisturbed(SEARCH));
    await succeed(dir, 'verify', 'out');
    expect(rowsOf(dir, 'critical')).toMatchObject(
      Array(3).fill({ converged: true, spanning: 0.5 }),
    );
    expect(rowsOf(dir, 'scaling')).toMatchObject([{ of: 'gamma', over: 'size', values: 3 }]);

    const size = journalSize(out);
    writeFileSync(join(dir, 'c.yaml'), SEARCH.replace(/analysis[^]*/, ''));
    expect((await succeed(dir, ...RUN)).stderr).toContain('0 of 3 cells to search');
    expect([journalSize(out), Object.keys(tableHashes(out))]).toEqual([
      size,
      ['critical.arrow', 'points.arrow'],
    ]);
  },
);

it('gives the same search through a coordinator and two workers', { tags: 'slow' }, async () => {
  const dir = scratch({ 'c.yaml': SEARCH });
  const work = () => succeed(dir, 'work', '--access', 'out/access.json', '--threads', '1');
  await Promise.all([succeed(dir, 'serve', 'c.yaml', '--out', 'out'), work(), work()]);
  expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SEARCH));
});

it.each([
  ['between=[0.5, 0.9]', 'no transition'],
  ['max_replicas=6000', 'budget spent'],
])('writes nulls, and says why, with %s', async (setting, status) => {
  const dir = scratch({ 'c.yaml': SEARCH });
  const { stderr } = await succeed(dir, ...RUN, '--set', setting);
  expect(stderr).toMatch(/warning: .*(no transition|max_replicas).*3 cells/);
  expect(rowsOf(dir, 'critical')).toMatchObject(
    Array(3).fill({ gamma: null, gamma_se: null, converged: false, status }),
  );
  expect(rowsOf(dir, 'scaling')).toMatchObject([{ exponent: null }]);
  expect(rowsOf(dir, 'points').some(({ spanning_se }) => spanning_se === null)).toBe(true);
  await succeed(dir, 'verify', 'out');
});

/** One point of the slow cell's first round never ends. */
const STALLING = `export default {
  name: 'stalling',
  parameters: { isSlow: { type: 'boolean' }, x: { type: 'real', min: 0, max: 1 } },
  tables: { points: { y: '' } },
  transition: { control: 'x', crossing: 'y', level: 0.3, way: 'rising' },
  replica({ isSlow, x }, random, tally) {
    if (isSlow && x === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    tally.y[0] = x + 0.1 * (random() - 0.5);
  },
};`;

it(
  'finishes one cell while another is held up, and says so after a kill',
  { tags: 'slow' },
  async () => {
    const dir = scratch({
      'm.js': STALLING,
      'c.yaml':
        'model: ./m.js\nparameters: { isSlow: [false, true] }\nsearch: { between: [0, 1], tolerance: 0.001 }',
    });
    const status = async () => (await start(dir, 'status', 'out').done).stdout;
    const { child, done } = start(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '8');
    await until(async () => /round 1, 1\/2 cells done/.test(await status()));
    child.kill('SIGKILL');
    await done;
    expect(await status()).toMatch(/stopped.*\nprogress +1\/2 cells done/);
  },
);
