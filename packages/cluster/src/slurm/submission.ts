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

/** A coordinator with a thousand workers takes under half of this, and each point adds to it. */
const COORDINATOR_MIB: number = 1024;
const COORDINATOR_MIB_PER_POINT: number = 0.0015;

/** A search keeps the resampled estimates of a cell's last few points. */
const COORDINATOR_MIB_PER_CELL: number = 2;

export interface SubmissionRequest {
  /** Absolute. */
  readonly dir: string;
  readonly workers: number;
  /** The words that start this installation. */
  readonly episweep: readonly string[];
  /** Whether each of the campaign's points is a cell, in which its study runs many points. */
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
    const each = request.hasCells ? COORDINATOR_MIB_PER_CELL : COORDINATOR_MIB_PER_POINT;
    const mib = COORDINATOR_MIB + Math.floor(each * campaign.points.length);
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

  /** Workers do not start, and so use no allocation, before the coordinator has. */
  workerArguments(coordinatorId: string): string[] {
    const { workers, sbatchOptions } = this.request;
    return this.argumentsOf('worker', [
      `--array=1-${workers}`,
      `--dependency=after:${coordinatorId}`,
      ...sbatchOptions,
    ]);
  }

  /** Queues both jobs, or neither. The coordinator is held until the caller has left the folder. */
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
