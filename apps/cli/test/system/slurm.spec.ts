import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  EPISWEEP,
  journalSize,
  LONGER,
  SMALL,
  tableHashes,
  undisturbed,
  until,
} from '../command.js';
import { eventually, jobId, readLog, startCluster } from './cluster.js';

const CAMPAIGN = LONGER.replace('40960', '163840');

it('completes a campaign through a cancelled worker and a requeued coordinator', async () => {
  const { dir, run, start, episweep, queueEmpties } = await startCluster({ 'c.yaml': CAMPAIGN });
  const out = join(dir, 'out');
  // Three workers fit beside the coordinator, so the rest are still queued at the end.
  const waiting = start('submit', 'c.yaml', '--out', 'out', '--workers', '6', '--wait');
  await until(() => journalSize(out) > 0);
  const [coordinator, workers] = [jobId(out, 'coordinator'), jobId(out, 'worker')];
  expect(new Set((await run('squeue', '-h', '-t', 'R', '-o', '%N')).match(/n\d/g)).size).toBe(2);

  await run('scancel', `${workers}_1`);
  await run('scontrol', 'requeue', coordinator);
  await eventually(async () =>
    /waiting for Slurm[^]*coordinator \d+: pending/.test(await episweep('status', 'out')),
  );

  const { code, stdout, stderr } = await waiting.done;
  expect([code, stdout], stderr).toEqual([
    0,
    expect.stringContaining('sir-spreading, best-r2 estimates'),
  ]);
  expect(tableHashes(out)).toEqual(await undisturbed(CAMPAIGN));
  expect(readLog(out, 'coordinator').match(/blocks to compute/g)).toHaveLength(2);
  expect(readLog(out, 'coordinator')).toContain('joined with 1 thread\n');
  expect(existsSync(join(out, 'access.json'))).toBe(false);
  await queueEmpties();
});

it.each([`it's a "run" $(touch pwned) %j;*`, 'back\\slash %A'])(
  'keeps the folder name %s as text',
  async (name) => {
    const { dir, episweep, queueEmpties } = await startCluster({ 'my file.yaml': SMALL });
    await episweep('submit', 'my file.yaml', '--out', name, '--workers', '1', '--wait');
    await queueEmpties();
    expect(tableHashes(join(dir, name))).toEqual(await undisturbed(SMALL));
    expect(readLog(join(dir, name), 'coordinator')).toContain('Wrote');
    expect(readdirSync(dir).sort()).toEqual([name, 'my file.yaml'].sort());
  },
);

it('cancels, refuses a second submission, and leaves nothing queued after a refusal', async () => {
  const { dir, run, start, episweep } = await startCluster({ 'c.yaml': SMALL });
  const submit = ['submit', 'c.yaml', '--out', 'out', '--workers', '2'];
  expect(await start(...submit, '--', '--mem=9000G').done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('sbatch failed'),
  });
  expect(await run('squeue', '-h')).toBe('');

  await episweep(...submit, '--set', 'replicas=1e8');
  await eventually(async () =>
    / left[^]*workers \d+: 2 running[^]*shards done[^]*working/.test(
      await episweep('status', 'out'),
    ),
  );
  expect(await start(...submit).done).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is already submitted'),
  });
  expect(await episweep('cancel', 'out')).toContain('Cancelled jobs');
  expect(await run('squeue', '-h')).toBe('');

  await episweep(...submit, '--wait');
  expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SMALL));
});

it('works in jobs that inherit a limit on addresses', async () => {
  const { dir, run, queueEmpties } = await startCluster({ 'c.yaml': SMALL });
  const submit = [EPISWEEP, 'submit', 'c.yaml', '--out', 'out', '--workers', '1', '--wait'];
  const limited = ['bash', '-c', 'ulimit -v 4000000; exec "$@"', '-'];
  const probe = ['sbatch', '--wait', '--output', 'limit.txt', '--wrap', 'ulimit -v'];
  await Promise.all([run(...limited, process.execPath, ...submit), run(...limited, ...probe)]);
  expect(readFileSync(join(dir, 'limit.txt'), 'utf8')).toBe('4000000\n');
  expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SMALL));
  await queueEmpties();
});
