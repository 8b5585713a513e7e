// Many clusters limit each process's address space with `ulimit -v`. Only Linux enforces that.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratch } from '@episweep/model/test';
import { describe, expect, it } from 'vitest';
import { EPISWEEP, launch, ROOT, SMALL, tableHashes, undisturbed, until } from './command.js';

/** `setsid` gives the command a process group of its own, as a terminal or Slurm does. */
const nodeUnder = (gb, dir, ...args) =>
  launch(dir, [
    'setsid',
    'sh',
    '-c',
    `ulimit -v ${Math.round(gb * 1e6)}; exec "$@"`,
    '-',
    process.execPath,
    ...args,
  ]);

const startUnder = (gb, dir, ...args) => nodeUnder(gb, dir, EPISWEEP, ...args);

async function succeedUnder(...given) {
  const result = await startUnder(...given).done;
  expect(result.code, result.stderr).toBe(0);
  return result;
}

/** Never ends, and leaves a file that is named for the process in which it runs. */
const ENDLESS = {
  'c.yaml': 'model: ./endless.ts',
  'endless.ts': `import { writeFileSync } from 'node:fs';
import { defineModel } from 'episweep';
export default defineModel({
  name: 'endless',
  parameters: {},
  tables: { points: { x: '' } },
  replica() {
    writeFileSync(process.pid + '.pid', '');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },
});`,
};

const simulatingPid = (dir) =>
  until(() => parseInt(readdirSync(dir).find((name) => name.endsWith('.pid'))));

const LIBRARY = `import { run, EpisweepError } from '${pathToFileURL(join(ROOT, 'dist', 'index.js'))}';`;

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  it('gives the same bytes with 2 GB, however many threads are asked for', async () => {
    const dir = scratch({ 'c.yaml': SMALL });
    const { stderr } = await succeedUnder(
      2,
      dir,
      'run',
      'c.yaml',
      '--out',
      'out',
      '--threads',
      '64',
    );
    expect(stderr).toMatch(/only \d+ of 64 threads .* "ulimit -v"/);
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SMALL));
  });

  it.each([
    [
      'a lattice that outgrows the first room of its kernel',
      2,
      'model: sir-spreading\nreplicas: 64\nparameters: { size: 5000, steps: 20, dilution: 0.1, c: 0.1 }',
    ],
    [
      'a network',
      4,
      'model: sis-network\nparameters: { nodes: 500, gamma: 2.5, lambda: [0.1, 0.2, 0.3], relax: 10, average: 100 }',
    ],
    [
      'equations',
      32,
      'model: compartments\ndefinition: sir\nparameters: { beta: { from: 1, to: 2, step: 0.05 } }',
    ],
  ])('serves, works on, verifies and reports %s', { tags: 'slow' }, async (_, gb, campaign) => {
    const dir = scratch({ 'c.yaml': campaign });
    await Promise.all([
      succeedUnder(gb, dir, 'serve', 'c.yaml', '--out', 'out'),
      succeedUnder(gb, dir, 'work', '--access', 'out/access.json', '--threads', '16'),
    ]);
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(campaign));
    expect((await succeedUnder(gb, dir, 'verify', 'out', '--sample', '1')).stdout).toContain(
      'same bytes again',
    );
    await succeedUnder(gb, dir, 'report', 'out');
  });

  // The output ends only when every process that holds it has ended, so each of these also shows
  // that nothing is left running.
  it.each([
    ['SIGTERM', 'the command', (command) => command, 'Finished work is kept'],
    ['SIGINT', 'its whole group', (command) => -command, 'Finished work is kept'],
    ['SIGKILL', 'the command', (command) => command, ''],
    ['SIGKILL', 'the process that simulates', (_, simulating) => simulating, ''],
  ])('dies by %s when that is sent to %s', { tags: 'slow' }, async (signal, _, target, message) => {
    const dir = scratch(ENDLESS);
    const { child, done } = startUnder(2, dir, 'run', 'c.yaml', '--out', 'out');
    process.kill(target(child.pid, await simulatingPid(dir)), signal);
    expect(await done).toMatchObject({ signal, stderr: expect.stringContaining(message) });
  });

  it(
    'refuses a shard that does not fit, and a limit that fits nothing',
    { tags: 'slow' },
    async () => {
      const dir = scratch({
        'small.yaml': SMALL,
        'large.yaml':
          'model: sis-network\nparameters: { nodes: 20000000, gamma: 2.75, lambda: 0.1 }',
      });
      // Node 24 itself takes more.
      const tight = parseInt(process.versions.node) < 24 ? 1 : 1.4;
      for (const [gb, file] of [
        [2, 'large.yaml'],
        [tight, 'small.yaml'],
      ])
        expect(await startUnder(gb, dir, 'run', file, '--out', 'out').done).toMatchObject({
          code: 2,
          stderr: expect.stringMatching(/^error: .*"ulimit -v".*\n$/),
        });
    },
  );

  it("runs the library's run, with its progress, errors and signal", { tags: 'slow' }, async () => {
    const dir = scratch({
      ...ENDLESS,
      'small.yaml': SMALL,
      'main.mjs': `${LIBRARY}
let fraction;
const { complete } = await run('small.yaml', { out: 'out', onProgress: (now) => (fraction = now.fraction) });
const refusal = await run({ model: 'sir' }).catch((error) => error instanceof EpisweepError && error.code);
const stop = new AbortController();
const reason = await run('c.yaml', { signal: stop.signal, onProgress: () => stop.abort('enough') }).catch(String);
console.log(JSON.stringify({ complete, fraction, refusal, reason }));`,
    });
    const { stdout, stderr } = await nodeUnder(2, dir, 'main.mjs').done;
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual({
      complete: true,
      fraction: 1,
      refusal: 'input',
      reason: 'enough',
    });
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SMALL));
  });

  it(
    'leaves nothing running when a program that uses the library is killed',
    { tags: 'slow' },
    async () => {
      const dir = scratch({ ...ENDLESS, 'main.mjs': `${LIBRARY} await run('c.yaml');` });
      const { child, done } = nodeUnder(2, dir, 'main.mjs');
      await simulatingPid(dir);
      child.kill('SIGKILL');
      expect(await done).toMatchObject({ signal: 'SIGKILL' });
    },
  );
});

it('starts no further process without a limit', { tags: 'slow' }, async () => {
  const dir = scratch(ENDLESS);
  const { child } = launch(dir, [process.execPath, EPISWEEP, 'run', 'c.yaml', '--out', 'out']);
  expect(await simulatingPid(dir)).toBe(child.pid);
});
