import { readdirSync } from 'node:fs';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { EPISWEEP, episweep, launch, SMALL, succeed } from './command.js';

const SUBMIT = ['submit', 'c.yaml', '--out', 'out', '--workers', '50'];

it('prints both jobs with --dry-run, keeps the coordinator small, and touches nothing', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const options = [
    '--partition',
    'long',
    '-c',
    '32',
    '--mem=64G',
    '--exclusive',
    '-t2:00:00',
    '-N1',
  ];
  const { stdout } = await succeed(dir, ...SUBMIT, '--dry-run', '--', ...options);
  const [coordinator, workers] = stdout.match(/^# sbatch .*/gm);
  expect(coordinator).toMatch(/ --mem=1024M --partition long -t2:00:00 -N1 \S+coordinator.sh$/);
  expect(workers).toContain(
    `--array=1-50 --dependency=after:COORDINATOR_JOB_ID ${options.join(' ')} `,
  );
  expect(stdout.match(/^#SBATCH --signal=/gm)).toHaveLength(2);
  expect(readdirSync(dir)).toEqual(['c.yaml']);
});

it.each([
  [['--array=1-3'], 'use --workers'],
  [['-d', 'singleton'], 'give it that with --coordinator-option'],
  [['-n', '8'], 'give it cores with --cpus-per-task'],
  [['--time=5', 'job.sh'], '"job.sh" is not an sbatch option'],
])('refuses the sbatch options %j', async (options, message) => {
  const result = await episweep(
    scratch({ 'c.yaml': SMALL }),
    ...SUBMIT,
    '--dry-run',
    '--',
    ...options,
  );
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

it('says so where there is no Slurm, before it makes a folder', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const result = await launch(dir, [process.execPath, EPISWEEP, ...SUBMIT], { PATH: dir }).done;
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('sbatch was not found'),
  });
  expect(readdirSync(dir)).toEqual(['c.yaml']);
});
