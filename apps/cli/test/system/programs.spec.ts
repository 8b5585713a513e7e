import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { EPISWEEP, journalSize, launch, ROOT, succeed, tableHashes, until } from '../command.js';
import { readLog, startCluster } from './cluster.js';

function addExamples(dir) {
  cpSync(join(ROOT, 'examples', 'programs'), dir, { recursive: true });
  execFileSync('cc', ['-O2', '-o', 'percolation', 'percolation.c'], { cwd: dir });
  return dir;
}

it.each([
  ['percolation', 'p', 0.5, ['size=16', 'tolerance=0.002']],
  ['branching', 'r0', 1, ['generations=4', 'tolerance=0.015']],
])('finds the exact critical point of the %s example', async (name, control, exact, settings) => {
  const dir = addExamples(scratch());
  const run = [
    'run',
    `${name}-search.yaml`,
    '--out',
    'out',
    ...settings.flatMap((each) => ['--set', each]),
  ];
  const debian = { PATH: `/usr/bin:${process.env.PATH}` };
  const { code, stderr } = await launch(dir, [process.execPath, EPISWEEP, ...run], debian).done;
  expect(code, stderr).toBe(0);
  const [row] = JSON.parse(
    (await succeed(dir, 'show', 'out', 'critical', '--format', 'json')).stdout,
  );
  expect(row.converged).toBe(true);
  expect(Math.abs(row[control] - exact)).toBeLessThan(4 * row[`${control}_se`]);
});

it('gives the same bytes from the C example on Slurm, through a killed worker', async () => {
  const campaign =
    'model: ./percolation.yaml\nreplicas: 8192\nparameters: { size: 64, p: [0.45, 0.5, 0.55] }';
  const { dir, run, start, queueEmpties } = await startCluster({ 'c.yaml': campaign });
  const out = join(addExamples(dir), 'out');
  const waiting = start('submit', 'c.yaml', '--out', 'out', '--workers', '1', '--wait');
  await until(() => journalSize(out) > 0);
  // The worker's number is that within the cluster's own namespace.
  const [, worker] = /:(\d+) joined/.exec(readLog(out, 'coordinator'));
  await run('kill', '-KILL', worker);

  const { code, stderr } = await waiting.done;
  expect(code, stderr).toBe(0);
  expect(readLog(out, 'coordinator')).toContain(`:${worker} was killed or lost its connection`);
  await queueEmpties();
  expect(await run('ps', '-e', '-o', 'args')).not.toMatch(/percolation|episweep-calls/);
  await succeed(dir, 'run', 'c.yaml', '--out', 'here');
  expect(tableHashes(out)).toEqual(tableHashes(join(dir, 'here')));
});
