// The file in which each job keeps what it must remember across restarts, and says why it ended.
// Only the job's own processes write it, one after the other.
import { readdirSync } from 'node:fs';
import { readJson, toJson, writeWhole } from '@episweep/store';
import * as z from 'zod/mini';
import { type JobName, recordPath, recordsPath } from './paths.js';

/** What a job's process, `episweep serve` or `episweep work`, says about itself as it runs. */
export interface Run {
  /**
   * What a coordinator is doing. It has no phase until it listens. It is `waiting` while it needs
   * workers and has none, and `estimating` while it needs none.
   */
  readonly phase?: 'waiting' | 'computing' | 'estimating';
  /** The point that a coordinator has seen running longest. */
  readonly slowPoint?: string;
  /** Whether a worker has reached the coordinator. */
  readonly hasJoined?: boolean;
  /** Whether a worker has sent a result or a snapshot. */
  readonly hasDelivered?: boolean;
  /** Whether a worker was told that no work is left, although some was given up. */
  readonly wasSentAway?: boolean;
  /** Why a worker found no coordinator, if it exited for that reason. */
  readonly absence?: string;
}

/** How often each thing has happened to a job since the campaign last moved on. */
export interface Setbacks {
  readonly timeLimits: number;
  /** The process was killed, or crashed. */
  readonly deaths: number;
  /** The whole job was killed, as when its node fails. */
  readonly jobDeaths: number;
  /** A worker's job ran, but never at the same time as the coordinator. */
  readonly missedMeetings: number;
}

export interface JobRecord {
  /** How often Slurm had requeued the job when it last started. */
  readonly restartCount: number;
  /** How far the campaign was when the job last looked. */
  readonly journalMark: string;
  readonly pointsGivenUp: number;
  readonly setbacks: Setbacks;
  /** A worker's deaths since it last helped the campaign, whatever the other workers did. */
  readonly deathsInVain: number;
  /** How many of a worker's runs in a row have found no coordinator. */
  readonly misses: number;
  /** Whether a worker has reached the coordinator since the job last started. */
  readonly hasMetCoordinator: boolean;
  /** Whether a worker has put itself on hold, for the coordinator to release if it needs it again. */
  readonly isOnCall?: boolean;
  /** Set from the start of the process until its exit has been judged. */
  readonly run?: Run;
  /** Set once the job will not run again. It has a cause if something went wrong. */
  readonly ending?: { readonly cause?: string };
}

const JOB_RECORD: z.ZodMiniType<JobRecord> = z.object({
  restartCount: z.number(),
  journalMark: z.string(),
  pointsGivenUp: z.number(),
  setbacks: z.object({
    timeLimits: z.number(),
    deaths: z.number(),
    jobDeaths: z.number(),
    missedMeetings: z.number(),
  }),
  deathsInVain: z.number(),
  misses: z.number(),
  hasMetCoordinator: z.boolean(),
  isOnCall: z.optional(z.boolean()),
  run: z.optional(
    z.object({
      phase: z.optional(z.enum(['waiting', 'computing', 'estimating'])),
      slowPoint: z.optional(z.string()),
      hasJoined: z.optional(z.boolean()),
      hasDelivered: z.optional(z.boolean()),
      wasSentAway: z.optional(z.boolean()),
      absence: z.optional(z.string()),
    }),
  ),
  ending: z.optional(z.object({ cause: z.optional(z.string()) })),
});

/** Undefined if the job has not started yet, or its record is unreadable. */
export function readRecord(dir: string, name: JobName): JobRecord | undefined {
  try {
    return readJson(recordPath(dir, name), JOB_RECORD);
  } catch {
    return undefined;
  }
}

export function writeRecord(dir: string, name: JobName, record: JobRecord): void {
  writeWhole(recordPath(dir, name), toJson(record));
}

/** The workers that have started, in order. */
export function workersWithRecords(dir: string): number[] {
  return readdirSync(recordsPath(dir))
    .flatMap((file) => /^worker-(\d+)\.json$/.exec(file)?.slice(1).map(Number) ?? [])
    .sort((a, b) => a - b);
}
