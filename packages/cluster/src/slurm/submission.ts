import { mkdirSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { EpisweepError, messageOf } from '@episweep/model';
import { writeWhole } from '@episweep/store';
import { allocationOf } from './allocation.js';
import { slurm } from './commands.js';
import { sizeCoordinator } from './coordinator-size.js';
import { type CampaignNeeds, checkFit } from './fit.js';
import {
  describeIgnoredVariables,
  optionsInVariables,
  readOptions,
  variablesFor,
  withoutSizing,
} from './options.js';
import type { Partition } from './partitions.js';
import { jobIdPath, logPattern, recordsPath, type Role, scriptPath } from './paths.js';
import { coordinatorScript, type ScriptSettings, workerScript } from './scripts.js';
import { cancelJobs, inspectSubmission } from './submission-state.js';

/** Slurm looks at a new job within 3 s by default, and only then gives a reason for it. */
const VERDICT_MS: number = 4000;

export interface SubmissionRequest extends Omit<ScriptSettings, 'spare'> {
  readonly workers: number;
  readonly sbatchOptions: readonly string[];
  readonly coordinatorOptions: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly needs: CampaignNeeds;
  /** Empty if they are not known. */
  readonly partitions: readonly Partition[];
}

/** The two jobs of a campaign on Slurm: their scripts, and how each is handed to sbatch. */
export class Submission {
  readonly scripts: Readonly<Record<Role, string>>;
  readonly warnings: readonly string[];
  private readonly coordinatorOptions: readonly string[];

  /** Throws if the jobs could not carry out the campaign. */
  constructor(private readonly request: SubmissionRequest) {
    const { env, needs, partitions } = request;
    const shared = readOptions(request.sbatchOptions, false);
    const given = [...withoutSizing(shared), ...readOptions(request.coordinatorOptions, true)];
    const defaults = optionsInVariables(env);
    const worker = allocationOf([...defaults, ...shared], partitions);
    const asked = allocationOf([...withoutSizing(defaults), ...given], partitions);

    const hasCpus = given.some(({ name }) => name === '--cpus-per-task');
    const size = sizeCoordinator(needs, request.workers, { asked, hasCpus, worker });
    const { allocation: coordinator, spare, words } = size;
    this.warnings = [
      ...describeIgnoredVariables(env),
      ...size.warnings,
      ...checkFit(needs, { coordinator, worker }, spare !== undefined),
    ];
    this.coordinatorOptions = [...words, ...given.flatMap((option) => option.words)];
    this.scripts = {
      coordinator: coordinatorScript({ ...request, spare }),
      worker: workerScript(request),
    };
  }

  coordinatorArguments(): string[] {
    return this.argumentsOf('coordinator', this.coordinatorOptions);
  }

  /**
   * The workers depend on the coordinator's job, so they use no allocation before it has started.
   */
  workerArguments(coordinatorId: string): string[] {
    const { workers, sbatchOptions } = this.request;
    return this.argumentsOf('worker', [
      `--array=1-${workers}`,
      `--dependency=after:${coordinatorId}`,
      ...sbatchOptions,
    ]);
  }

  /**
   * Queues both jobs, or neither, and returns their ids. The coordinator's job is on hold: the
   * caller calls `release` after unlocking the result folder.
   */
  async queue(): Promise<Record<Role, string>> {
    const { dir, env } = this.request;
    rmSync(recordsPath(dir), { recursive: true, force: true });
    mkdirSync(recordsPath(dir), { recursive: true });
    const submit = async (role: Role, args: readonly string[]): Promise<string> => {
      rmSync(jobIdPath(dir, role), { force: true });
      writeWhole(scriptPath(dir, role), this.scripts[role]);
      const output = await slurm('sbatch', args, variablesFor(role, env));
      // Sites may print a banner before the id.
      const id = /(\d+)(;.*)?\s*$/.exec(output)?.[1] ?? '';
      writeWhole(jobIdPath(dir, role), `${id}\n`);
      return id;
    };
    const coordinator = await submit('coordinator', ['--hold', ...this.coordinatorArguments()]);
    try {
      return { coordinator, worker: await submit('worker', this.workerArguments(coordinator)) };
    } catch (error) {
      await slurm('scancel', [coordinator]);
      throw error;
    }
  }

  /** Lets the jobs start. If Slurm then says that one never will, both are cancelled. */
  async release(coordinatorId: string): Promise<void> {
    const { dir } = this.request;
    await slurm('scontrol', ['release', coordinatorId]).catch(async (error: unknown) => {
      await cancelJobs(dir);
      throw new EpisweepError(
        'failure',
        `Slurm would not let the coordinator's job start, so both jobs were cancelled. Check its --partition, and any --coordinator-option. ${messageOf(error)}`,
      );
    });
    for (const endMs = performance.now() + VERDICT_MS; performance.now() < endMs;) {
      await sleep(VERDICT_MS / 8);
      const state = await inspectSubmission(dir).catch(() => undefined);
      if (!state?.coordinator) return;
      const obstacle = Object.values(state.obstacles).find((found) => found && !found.isHold);
      if (obstacle) {
        await cancelJobs(dir);
        throw new EpisweepError('input', `${obstacle.message} Both jobs were cancelled.`);
      }
      const noReasonYet = state.coordinator.state === 'pending' ? [''] : ['', 'Dependency'];
      if (!state.jobs.some((job) => job.state === 'pending' && noReasonYet.includes(job.reason)))
        return;
    }
  }

  private argumentsOf(role: Role, options: readonly string[]): string[] {
    const { dir } = this.request;
    return ['--parsable', `--output=${logPattern(dir, role)}`, ...options, scriptPath(dir, role)];
  }
}
