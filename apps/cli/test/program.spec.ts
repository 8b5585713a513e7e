import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import {
  computed,
  EPISWEEP,
  episweep,
  launch,
  start,
  succeed,
  tableHashes,
  until,
} from './command.js';

/** Tosses a coin that shows heads in so many percent. It fails at 13, and hangs at 99. */
const COIN = `[ "$1" = 13 ] && echo "bad luck with $2" >&2 && exit 3
if [ "$1" = 99 ]; then trap '' INT TERM HUP; sleep 600 & echo $$ $! >>pids; wait; fi
x=$2 i=0
while [ $((i += 1)) -le "$3" ]; do
  x=$((x * 48271 % 2147483647))
  printf '%d.0D0\\r\\n' $((x % 100 < $1))
done
`;
const FILES = {
  'coin.sh': COIN,
  'coin.yaml': `command: [sh, coin.sh, "{percent}", "{seed}", "{replicas}"]
parameters: { percent: { type: integer } }
columns: { heads: Whether it shows heads }
replicas_per_call: 128
`,
  'c.yaml': 'model: ./coin.yaml\nparameters: { percent: [0, 30] }',
};
const RUN = ['run', 'c.yaml', '--out', 'out', '--threads', '1'];

const shell = (dir, line) =>
  launch(dir, ['sh', '-c', `episweep() { "${process.execPath}" "${EPISWEEP}" "$@"; }; ${line}`])
    .done;

it('takes a campaign on standard input, and finishes the points at which the program works', async () => {
  const campaign = { model: 'coin.yaml', parameters: { percent: [0, 13, 30] } };
  const dir = scratch({ ...FILES, 'c.json': JSON.stringify(campaign) });
  const { code, stdout, stderr } = await shell(
    dir,
    'cat c.json | episweep run - --json --threads 1',
  );
  const events = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([code, events.at(-1).type]).toEqual([1, 'error']);
  expect(events.findLast(({ type }) => type === 'progress')).toMatchObject({ replicas_done: 2048 });

  const { complete, failures, tables } = JSON.parse(stdout);
  expect([complete, failures]).toMatchObject([false, [{ point: { percent: 13 } }]]);
  const [, command, said] = /code 3\n.*\n +(cd .*)\n.*\n +(bad luck.*)/.exec(failures[0].error);
  expect(await shell('/', command)).toMatchObject({ code: 3, stderr: `${said}\n` });

  const streamed = execSync(
    `"${process.execPath}" "${EPISWEEP}" show results/campaign points --format arrow`,
    { cwd: dir, stdio: 'pipe' },
  );
  const rowsIn = (bytes) =>
    tableFromIPC(bytes)
      .toArray()
      .map((row) => row.toJSON());
  const [never, failed, some] = rowsIn(streamed);
  expect([never, failed, some]).toEqual(rowsIn(readFileSync(tables.points.path)));
  expect([never.heads, failed.heads, some.replicas]).toEqual([0, null, 1024]);
  expect(Math.abs(some.heads - 0.3)).toBeLessThan(4 * Math.sqrt(0.21 / 1024));
  expect(
    JSON.parse((await succeed(dir, 'status', 'results/campaign', '--json')).stdout),
  ).toMatchObject({
    state: 'failed',
    tables,
    failures,
    cause: expect.stringMatching(/^percent=13, seed 1/),
  });
});

it('resumes, verifies, and starts anew after an edit', { tags: 'slow' }, async () => {
  const dir = scratch(FILES);
  await succeed(dir, ...RUN, '--set', 'replicas=512');
  writeFileSync(join(dir, 'coin.yaml'), `${FILES['coin.yaml']}timeout: 600`);
  expect(computed(await succeed(dir, ...RUN))).toBe(8);
  const fresh = scratch(FILES);
  await succeed(fresh, ...RUN, '--threads', '2');
  expect(tableHashes(join(dir, 'out'))).toEqual(tableHashes(join(fresh, 'out')));
  expect((await succeed(dir, 'verify', 'out', '--model', 'coin.yaml')).stdout).toContain(
    'the same bytes again',
  );

  writeFileSync(join(dir, 'coin.sh'), `${COIN}\n`);
  const anew = await succeed(dir, ...RUN);
  expect([computed(anew), anew.stderr]).toEqual([16, expect.stringContaining('has changed')]);
});

describe.runIf(process.platform === 'linux')('leaves no child running', { tags: 'slow' }, () => {
  const HANGING = { ...FILES, 'c.yaml': 'model: ./coin.yaml\nparameters: { percent: 99 }' };
  const isRunning = (pid) => {
    try {
      return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
    } catch {
      return false;
    }
  };
  async function expectEnd(dir, disturb) {
    const pids = () =>
      (existsSync(join(dir, 'pids')) && readFileSync(join(dir, 'pids'), 'utf8').match(/\d+/g)) ||
      [];
    await until(() => pids().length > 0);
    expect(pids().map(isRunning)).toEqual([true, true]);
    disturb();
    await until(() => !pids().some(isRunning));
  }

  it.each(['SIGINT', 'SIGKILL'])('after %s', async (signal) => {
    const dir = scratch(HANGING);
    const { child, done } = start(dir, ...RUN);
    await expectEnd(dir, () => child.kill(signal));
    expect((await done).signal).toBe(signal);
  });

  it('when the coordinator is lost, and runs only a program that was named', async () => {
    const dir = scratch(HANGING);
    const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'out');
    await until(() => coordinator.output.stderr.includes('--model'));
    const work = ['work', '--access', join(dir, 'out', 'access.json'), '--threads', '1'];
    expect(await episweep(dir, ...work)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/add: --model .*coin.yaml/),
    });
    expect(
      await episweep(scratch({ ...HANGING, 'coin.sh': 'echo 1' }), ...work, '--model', 'coin.yaml'),
    ).toMatchObject({ code: 1, stderr: expect.stringContaining('has the hash') });
    for (const command of ['status', 'verify', 'report']) await episweep(dir, command, 'out');
    expect(existsSync(join(dir, 'pids'))).toBe(false);

    const worker = start(dir, ...work, '--model', 'coin.yaml');
    await expectEnd(dir, () => coordinator.child.kill('SIGKILL'));
    expect(worker.child.exitCode).toBeNull();
  });
});
