import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { tableHashes, undisturbed } from '../command.js';
import { eventually, jobId, readLog, startCluster } from './cluster.js';

/** One run, which takes some seconds beyond its first snapshot. */
const LONG_RUN =
  'model: sis-network\nparameters: { nodes: 3000, gamma: 2.5, lambda: 0.15, average: 250000 }';

it('carries a long run over a real time limit, which both jobs meet by stopping and requeueing', async () => {
  const { dir, run, episweep, queueEmpties } = await startCluster({ 'c.yaml': LONG_RUN });
  const out = join(dir, 'out');
  const submittedMs = Date.now();
  await episweep('submit', 'c.yaml', '--out', 'out', '--workers', '1', '--', '--time', '10');
  const snapshots = join(out, 'journal', 'snapshots');
  const isSaved = () =>
    existsSync(snapshots) && readdirSync(snapshots).some((name) => !name.startsWith('.'));
  await vi.waitUntil(isSaved, { timeout: 240_000, interval: 10 });

  // Frozen, the worker cannot finish within the limit, and burns no CPU while the clock runs.
  const [, pid] = /:(\d+) joined/.exec(readLog(out, 'coordinator'));
  await run('kill', '-STOP', pid);
  const jobs = `${jobId(out, 'coordinator')},${jobId(out, 'worker')}`;
  const setLimit = async (minutes) => {
    for (const id of jobs.split(','))
      await run('scontrol', 'update', `JobId=${id}`, `TimeLimit=${minutes}`);
  };
  // A busy machine may take long to get this far, so the limit is set only now.
  await setLimit(Math.ceil((Date.now() - submittedMs + 45_000) / 60_000));
  await eventually(() => readLog(out, 'coordinator').includes('Stopped. Finished work is kept'));
  expect(isSaved()).toBe(true);
  // Bit 15 is SIGTERM, which the job's script passes on.
  await eventually(async () => /^ShdPnd:\s*0*4000$/m.test(await run('cat', `/proc/${pid}/status`)));
  await run('kill', '-CONT', pid);
  await eventually(
    async () =>
      (await run('squeue', '-h', '-j', jobs, '-O', 'RestartCnt')).match(/1/g)?.length === 2,
  );

  // On a busy machine, the rest of the run may get nowhere within a minute.
  await setLimit(10);
  await queueEmpties();
  expect(tableHashes(out)).toEqual(await undisturbed(LONG_RUN));
  expect(readLog(out, 'worker-1')).toMatch(/Stopped[^]*the campaign is complete/);
  expect(readLog(out, 'coordinator')).not.toMatch(/failed|DUE TO TIME LIMIT/);
});
