import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { analysisStream } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import {
  computed,
  EPISWEEP,
  episweep,
  journalPath,
  KEEP_NONE,
  journalSize,
  launch,
  LONGER,
  SMALL,
  start,
  succeed,
  tableHashes,
  undisturbed,
  until,
} from './command.js';
import { openLink } from './link.js';

function setUp(campaign = LONGER) {
  const dir = scratch({ 'c.yaml': campaign });
  const out = join(dir, 'out');
  return {
    dir,
    out,
    serve: (...options) => start(dir, 'serve', 'c.yaml', '--out', 'out', ...options),
    work: () => start(dir, 'work', '--access', 'out/access.json', '--threads', '1'),
    async progressIsMade() {
      const size = journalSize(out);
      await until(() => journalSize(out) > size);
    },
    async expectUndisturbed(...processes) {
      for (const { done } of processes) expect((await done).code, (await done).stderr).toBe(0);
      expect(tableHashes(out)).toEqual(await undisturbed(campaign));
    },
  };
}

const says = ({ output }, pattern) => until(() => pattern.exec(output.stderr));

it('survives workers that are killed again and again', { tags: 'slow' }, async () => {
  const { serve, work, progressIsMade, expectUndisturbed } = setUp();
  const random = analysisStream('workers');
  const coordinator = serve();
  for (let i = 0; i < 6; i++) {
    const { child, done } = work();
    await progressIsMade();
    await sleep(60 * random());
    child.kill(i === 0 ? 'SIGTERM' : 'SIGKILL');
    expect((await done).signal).not.toBeNull();
  }
  await expectUndisturbed(coordinator, work(), work());
  expect(coordinator.output.stderr).not.toContain('failed');
});

it(
  'survives a worker that is frozen past its lease and then answers',
  { tags: 'slow' },
  async () => {
    const { dir, out, serve, work, progressIsMade, expectUndisturbed } = setUp();
    const coordinator = serve('--lease', '2');
    const frozen = work();
    await progressIsMade();
    frozen.child.kill('SIGSTOP');
    await says(coordinator, /has been silent for 2 s/);
    await until(async () =>
      (await succeed(dir, 'status', 'out')).stdout.match(`:${frozen.child.pid} +1 +\\d+ +silent`),
    );
    const other = work();
    await progressIsMade();
    frozen.child.kill('SIGCONT');
    await expectUndisturbed(coordinator, frozen, other);
    expect(coordinator.output.stderr).toContain(`:${frozen.child.pid} is back`);

    await succeed(dir, 'run', 'c.yaml', '--out', 'once');
    expect(journalSize(out)).toBe(journalSize(join(dir, 'once')));
  },
);

it(
  'does not wait at the end for a worker that has stalled within its lease',
  { tags: 'slow' },
  async () => {
    const { serve, work, progressIsMade, expectUndisturbed } = setUp();
    const coordinator = serve('--lease', '3600');
    const stalled = work();
    await progressIsMade();
    stalled.child.kill('SIGSTOP');
    await expectUndisturbed(coordinator, work());
    stalled.child.kill('SIGCONT');
    expect((await stalled.done).code).toBe(0);
  },
);

it(
  'survives a coordinator that is killed at random moments and comes back elsewhere',
  { tags: 'slow' },
  async () => {
    const { serve, work, progressIsMade, expectUndisturbed } = setUp();
    const random = analysisStream('coordinator');
    const worker = work();
    await says(worker, /access.json does not exist/);
    for (let i = 0; i < 8; i++) {
      const { child, done } = serve();
      // Every other one dies while it starts up, and the rest while they record results.
      if (i % 2 === 1) await progressIsMade();
      await sleep((i % 2 === 1 ? 100 : 500) * random());
      child.kill('SIGKILL');
      await done;
    }
    const last = serve();
    await expectUndisturbed(last, worker);
    expect(computed(last.output)).toBeLessThan(960);
    expect(new Set(worker.output.stderr.match(/working for .*/g)).size).toBeGreaterThan(3);
  },
);

it(
  'survives a link that goes mute, and one that is reset, and shows the link no secret',
  { tags: 'slow' },
  async () => {
    const { out, serve, work, progressIsMade, expectUndisturbed } = setUp();
    const link = await openLink();
    const coordinator = serve('--lease', '2', '--advertise', `127.0.0.1:${link.port}`);
    link.target = Number((await says(coordinator, /Listening on 127.0.0.1:(\d+)/))[1]);
    const { token } = JSON.parse(readFileSync(join(out, 'access.json'), 'utf8'));
    const worker = work();
    await progressIsMade();
    link.set('mute');
    await says(coordinator, /has been silent/);
    link.set('up');
    await progressIsMade();
    link.set('down');
    await says(worker, new RegExp(`cannot reach the coordinator at 127.0.0.1:${link.port}`));
    link.set('up');
    await expectUndisturbed(coordinator, worker);
    for (const text of [token, 'sir-spreading', 'dilution'])
      expect(Buffer.concat(link.traffic).includes(text)).toBe(false);
  },
);

it('recomputes only the blocks that damage to the journal has cost', { tags: 'slow' }, async () => {
  const { dir, out, expectUndisturbed } = setUp(SMALL + KEEP_NONE);
  const run = () => succeed(dir, 'run', 'c.yaml', '--out', 'out');
  await run();
  const record = journalSize(out) / 48;
  for (const cut of [1, record - 20, record]) {
    truncateSync(journalPath(out), 48 * record - cut);
    expect(computed(await run())).toBe(1);
  }
  writeFileSync(
    journalPath(out),
    readFileSync(journalPath(out)).fill(0, 20 * record - 30, 22 * record + 1),
  );
  expect(await episweep(dir, 'verify', 'out')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('44 of 48 blocks'),
  });
  const healing = await run();
  expect([computed(healing), healing.stderr]).toEqual([4, expect.stringContaining('is damaged')]);
  await succeed(dir, 'verify', 'out');
  await expectUndisturbed();
});

// A limit on file size fails a write as a full disk does, and needs no root.
it.skipIf(process.platform === 'win32').each([
  ['journal', 20],
  ['tables', 60],
])('stops clearly when the %s cannot be written, and resumes later', async (what, kib) => {
  const campaign = SMALL.replace('2048', '512').replace('steps: 30', 'steps: 200');
  const { dir, expectUndisturbed } = setUp(campaign + KEEP_NONE);
  const run = ['run', 'c.yaml', '--out', 'out'];
  const limited = await launch(dir, [
    'bash',
    '-c',
    `ulimit -f ${kib}; exec "$@"`,
    '-',
    process.execPath,
    EPISWEEP,
    ...run,
  ]).done;
  expect(limited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      `error: cannot write .*${what}.*limit is reached. Finished work is kept`,
    ),
  });
  const resumed = await succeed(dir, ...run);
  expect(computed(resumed)).toBeLessThan(12);
  await expectUndisturbed();
});
