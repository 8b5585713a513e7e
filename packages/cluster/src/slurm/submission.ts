import { mkdirSync, rmSync } from 'node:fs';
import type { Campaign } from '@episweep/campaign';
import { writeWhole } from '@episweep/store';
import { optionsForCoordinator } from './options.js';
import { slurm } from './queue.js';
import {
  coordinatorScript,
  jobIdPath,
  logPattern,
  type Role,
  scriptPath,
  slurmPath,
  workerScript,
} from './scripts.js';

/**
 * The memory to request for the coordinator. With a thousand workers it takes under half of this,
 * and each point adds a little.
 */
const COORDINATOR_MIB: number = 1024;
const COORDINATOR_MIB_PER_POINT: number = 0.0015;

/** A search keeps the resampled estimates of a cell's last few points. */
const COORDINATOR_MIB_PER_CELL: number = 2;

export interface SubmissionRequest {
  /** The absolute path of the result folder. */
  readonly dir: string;
  readonly workers: number;
  /** The command that starts this installation, as a list of words. */
  readonly episweep: readonly string[];
  /**
   * True for a study such as a search, where each combination of parameters is a cell in which many
   * points are run.
   */
  readonly hasCells: boolean;
  readonly sbatchOptions: readonly string[];
  readonly coordinatorOptions: readonly string[];
}

/** The two jobs of a campaign on Slurm: their scripts, and how each is handed to sbatch. */
export class Submission {
  readonly scripts: Readonly<Record<Role, string>>;
  private readonly coordinatorOptions: readonly string[];

  constructor(
    campaign: Campaign,
    private readonly request: SubmissionRequest,
  ) {
    const { dir, sbatchOptions, coordinatorOptions } = request;
    this.scripts = {
      coordinator: coordinatorScript(dir, request.episweep, campaign.model.module?.path),
      worker: workerScript(dir, request.episweep),
    };
    const mibPerCombination = request.hasCells
      ? COORDINATOR_MIB_PER_CELL
      : COORDINATOR_MIB_PER_POINT;
    const mib = COORDINATOR_MIB + Math.floor(mibPerCombination * campaign.points.length);
    const memory = coordinatorOptions.some((option) => option.startsWith('--mem'))
      ? []
      : [`--mem=${mib}M`];
    this.coordinatorOptions = [
      ...memory,
      ...optionsForCoordinator(sbatchOptions),
      ...coordinatorOptions,
    ];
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
   * caller releases it after unlocking the result folder.
   */
  async queue(): Promise<Record<Role, string>> {
    const { dir } = this.request;
    mkdirSync(slurmPath(dir), { recursive: true });
    const submit = async (role: Role, args: readonly string[]): Promise<string> => {
      rmSync(jobIdPath(dir, role), { force: true });
      writeWhole(scriptPath(dir, role), this.scripts[role]);
      // Sites may print a banner before the id.
      const id = /(\d+)(;.*)?\s*$/.exec(await slurm('sbatch', args))?.[1] ?? '';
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

  private argumentsOf(role: Role, options: readonly string[]): string[] {
    const { dir } = this.request;
    return ['--parsable', `--output=${logPattern(dir, role)}`, ...options, scriptPath(dir, role)];
  }
}
