// Tells the jobs that wait for their turn from those that will not start unless somebody acts.
import type { Job } from './queue.js';

/**
 * Slurm's reasons that no amount of waiting removes, with the sbatch option to change. Limits for a
 * user or a group are not among them, since those free up as other jobs end.
 */
const LASTING: readonly [reason: RegExp, meaning: string, options: string][] = [
  [/^PartitionTimeLimit$/, "more time than the partition's limit", '--time or --partition'],
  [/^(QOS|Assoc)MaxWall/, 'more time than one job may have', '--time or --qos'],
  [/^MaxMemPerLimit$/, "more memory than the partition's limit", '--mem or --partition'],
  [/^(QOS|Assoc)MaxMem\w*Per(Job|Node)/, 'more memory than one job may have', '--mem or --qos'],
  [
    /^(QOS|Assoc)Max\w+Per(Job|Node)/,
    'more than one job may have',
    '--cpus-per-task, --time or --qos',
  ],
  [/^QOSMin/, 'less than a job must have', '--cpus-per-task, --mem or --qos'],
  [
    /^BadConstraints$/,
    'what no node of the partition has',
    '--mem, --cpus-per-task, --constraint or --partition',
  ],
  [
    /^PartitionConfig$/,
    'more than the partition allows',
    '--time, --mem, --cpus-per-task or --partition',
  ],
  [/^(InvalidAccount|AccountNotAllowed)$/, 'an account that it may not use', '--account'],
  [/^(InvalidQOS|QOSNotAllowed)$/, 'a QOS that it may not use', '--qos'],
  [/^DependencyNeverSatisfied$/, 'a dependency that can no longer be met', '--dependency'],
];

const HELD: RegExp = /^JobH[eo]ld|\bheld( state)?$/;

export interface Obstacle {
  /** A hold is often a deliberate pause, and ends with a release. */
  readonly isHold: boolean;
  /** What is wrong and what to do, in sentences without the first capital. */
  readonly message: string;
}

/** What keeps all of one role's queued jobs from starting. Undefined if one runs, or may yet run. */
export function obstacleOf(jobs: readonly Job[]): Obstacle | undefined {
  const obstacles = jobs.map(obstacleOfJob);
  if (obstacles.includes(undefined)) return undefined;
  return obstacles.find((obstacle) => obstacle?.isHold) ?? obstacles[0];
}

function obstacleOfJob({ role, id, state, reason, hasAlternatives }: Job): Obstacle | undefined {
  const job = role === 'coordinator' ? "the coordinator's job" : "the workers' job";
  const isPending = state === 'pending';
  if (/hold|special_exit/.test(state) || (isPending && HELD.test(reason))) {
    const message = `${job} is on hold (${reason || state}), and will not start before "scontrol release ${id}".`;
    return { isHold: true, message };
  }
  const lasting = LASTING.find(([pattern]) => pattern.test(reason));
  if (!isPending || !lasting || hasAlternatives) return undefined;
  const [, meaning, options] = lasting;
  return {
    isHold: false,
    message: `${job} can never start, because it asks for ${meaning} (${reason}). Change ${options}.`,
  };
}
