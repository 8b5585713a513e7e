import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { EpisweepError } from '@episweep/core';
import type { Campaign } from '@episweep/core/campaign';
import { kindOf, LocalEstimator } from '@episweep/core/study';
import { checkOutputFolder, inspectFolder, type ResultFolder } from '@episweep/store';
import { EPISWEEP_COMMAND } from '../installation.js';
import { interruptibly } from '../interruption.js';
import { openFolder, openStudy } from '../open-study.js';
import { readCampaign } from '../read-campaign.js';
import { shellCommand, shellWord } from '../shell.js';
import { followJobs } from '../slurm/follow.js';
import { describeJobs, jobsOf, slurm } from '../slurm/queue.js';
import { scriptPath, slurmPath } from '../slurm/scripts.js';
import { Submission } from '../slurm/submission.js';
import { printOutcome } from '../terminal/outcome.js';
import { printLines, tell, terminal } from '../terminal/output.js';
import { formatCount } from '../terminal/quantities.js';

const LOG_LINES_SHOWN: number = 10;

export interface SubmitOptions {
  readonly out: string;
  readonly workers: number;
  readonly wait?: boolean;
  readonly dryRun?: boolean;
  readonly set?: readonly string[];
  readonly coordinatorOption?: readonly string[];
}

export async function submit(
  path: string,
  sbatchOptions: readonly string[],
  options: SubmitOptions,
): Promise<void> {
  const campaign = readCampaign(path, options.set, terminal);
  const { out, workers, coordinatorOption: coordinatorOptions = [] } = options;
  checkOutputFolder(out, campaign.model.name);
  const dir = realLocation(resolve(out));
  if (/[\r\n]/.test(dir))
    throw new EpisweepError(
      'input',
      "Slurm cannot list a job whose folder's name has a line break",
    );
  const submission = new Submission(campaign, {
    dir,
    workers,
    sbatchOptions,
    coordinatorOptions,
    episweep: EPISWEEP_COMMAND,
    hasCells: kindOf(campaign).partNoun !== undefined,
  });
  if (options.dryRun) return printScripts(submission, dir);

  await slurm('sbatch', ['--version']);
  const folder = await holdIdleFolder(out, campaign);
  const { journal } = folder.writer;
  const estimator = new LocalEstimator(campaign, journal);
  const ids = await openStudy(campaign, { journal, estimator }, undefined, terminal)
    .then(() => submission.queue())
    .finally(() => folder.close());
  await slurm('scontrol', ['release', ids.coordinator]);

  await printLines([
    `Submitted the coordinator as job ${ids.coordinator}, and ${formatCount(workers, 'worker')} as job ${ids.worker}.`,
  ]);
  const advice = `Follow them with "episweep status ${shellWord(out)}", and stop them with "episweep cancel ${shellWord(out)}".`;
  if (!options.wait) return tell(`${advice} You may log out.`);
  await interruptibly(`The jobs go on. ${advice}`, (signal) => followJobs(dir, signal));
  await printEnding(campaign, out);
}

/** A path without symbolic links, also where its last parts do not exist yet. */
function realLocation(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realLocation(dirname(path)), basename(path));
}

/** Opening the folder records the campaign in it, so the jobs do not see later edits of the file. */
async function holdIdleFolder(dir: string, campaign: Campaign): Promise<ResultFolder> {
  const jobs = await jobsOf(dir);
  if (jobs.length === 0) return openFolder(campaign, dir, terminal);
  throw new EpisweepError(
    'failure',
    `${dir} is already submitted (${describeJobs(jobs)}). Stop that first with "episweep cancel ${shellWord(dir)}".`,
  );
}

function printScripts(submission: Submission, dir: string): Promise<void> {
  return printLines([
    `# ${scriptPath(dir, 'coordinator')}, submitted with:`,
    `# sbatch ${shellCommand(submission.coordinatorArguments())}`,
    submission.scripts.coordinator,
    `# ${scriptPath(dir, 'worker')}, submitted with:`,
    `# sbatch ${shellCommand(submission.workerArguments('COORDINATOR_JOB_ID'))}`,
    submission.scripts.worker.trimEnd(),
  ]);
}

async function printEnding(campaign: Campaign, dir: string): Promise<void> {
  const { complete, manifest } = await inspectFolder(dir);
  if (complete && manifest)
    return printOutcome(campaign, dir, { manifest, failures: [], failureCount: 0 });
  const log = slurmPath(dir, 'coordinator.log');
  const tail = existsSync(log)
    ? readFileSync(log, 'utf8').trimEnd().split('\n').slice(-LOG_LINES_SHOWN)
    : [];
  const quoted =
    tail.length > 0 ? ` ${log} ends:\n${tail.map((line) => `  ${line}`).join('\n')}` : '';
  throw new EpisweepError(
    'failure',
    `the coordinator's job ended before the campaign did.${quoted}`,
  );
}
