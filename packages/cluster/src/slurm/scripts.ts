// The batch scripts of the coordinator's and the workers' Slurm jobs, and the paths of their files.
import { join } from 'node:path';
import { accessPath } from '@episweep/store';
import { shellCommand, shellWord } from '../shell.js';

/**
 * How long before the time limit Slurm signals a job. Stopping takes well under a second, and Slurm
 * may send the signal up to a minute earlier still.
 */
const WARNING_SECONDS: number = 30;

/** A worker that has had no coordinator for this long asks Slurm about the coordinator's job. */
const PATIENCE_SECONDS: number = 30;

/**
 * A worker gives up after failing this many times to reach a running coordinator, which is then
 * probably behind a firewall.
 */
const MOST_MISSES: number = 20;

export type Role = 'coordinator' | 'worker';

/** Where a submission keeps its scripts, logs and job ids. `dir` must be absolute. */
export function slurmPath(dir: string, name: string = ''): string {
  return join(dir, 'slurm', name);
}

export function scriptPath(dir: string, role: Role): string {
  return slurmPath(dir, `${role}.sh`);
}

export function jobIdPath(dir: string, role: Role): string {
  return slurmPath(dir, `${role}.id`);
}

/**
 * The log's path as an sbatch file name pattern. The folder's name is escaped, so that sbatch
 * substitutes nothing in it.
 */
export function logPattern(dir: string, role: Role): string {
  const folder = slurmPath(dir);
  // Any backslash switches the patterns off, so there the workers share one log.
  if (folder.includes('\\')) return `${folder.replaceAll('\\', '\\\\')}/${role}.log`;
  return `${folder.replaceAll('%', '%%')}/${role}${role === 'worker' ? '-%a' : ''}.log`;
}

// Paths are kept out of the #SBATCH lines, which have quoting rules of their own.
function script(role: Role, directives: readonly string[], body: string): string {
  return `#!/bin/bash
#SBATCH --job-name=episweep-${role}
#SBATCH --nodes=1
#SBATCH --ntasks=1
${directives.map((directive) => `#SBATCH ${directive}\n`).join('')}#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR2@${WARNING_SECONDS}

# Runs a command, and stops it cleanly when Slurm warns of the time limit.
time_is_up=
trap 'time_is_up=yes; kill -TERM "$child"' USR2
supervise() {
  "$@" &
  child=$!
  [[ -z $time_is_up ]] || kill -TERM "$child"
  # A trap ends the wait early, so wait until the command has really gone.
  until wait "$child"; status=$?; ! kill -0 "$child" 2>/dev/null; do :; done
}

${body}
exit "$status"
`;
}

/** `episweep` is the command that starts this installation, as a list of words. */
export function coordinatorScript(
  dir: string,
  episweep: readonly string[],
  model?: string,
): string {
  const modelOption = model === undefined ? [] : ['--model', model];
  const serve = shellCommand([
    ...episweep,
    'serve',
    '--out',
    dir,
    ...modelOption,
    '--listen',
    '0.0.0.0:0',
  ]);
  return script(
    'coordinator',
    ['--cpus-per-task=1'],
    `# The workers call the address at which Slurm itself reaches this node.
address=$(scontrol show node "$SLURMD_NODENAME" | sed -n 's/.*NodeAddr=\\([^ ]*\\).*/\\1/p')
supervise ${serve} --advertise "\${address:-$HOSTNAME}"

workers=$(cat ${shellWord(jobIdPath(dir, 'worker'))})
if ((status <= 2)); then
  # The campaign is over, or cannot go on. The workers that are running have been told.
  scancel --quiet --state=PENDING "$workers"
  sleep 2
  scancel --quiet "$workers"
elif [[ $time_is_up ]]; then
  if queued=$(squeue --noheader --jobs "$workers" 2>&1) && [[ -z $queued ]] || [[ $queued == *'Invalid job id'* ]]; then
    echo 'No worker is left in the queue, so this job ends. See their logs, and submit again.'
  else
    exec scontrol requeue "$SLURM_JOB_ID"
  fi
fi`,
  );
}

export function workerScript(dir: string, episweep: readonly string[]): string {
  const work = ['work', '--access', accessPath(dir), '--patience', String(PATIENCE_SECONDS)];
  return script(
    'worker',
    [],
    `requeue() { exec scontrol requeue "\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"; }

for ((misses = 0; misses < ${MOST_MISSES}; )); do
  SECONDS=0
  supervise ${shellCommand([...episweep, ...work])}
  if [[ $time_is_up ]] && ((status != 0)); then requeue; fi
  ((status == 1 && SECONDS >= ${PATIENCE_SECONDS})) || break

  # No coordinator has answered. If it is waiting for a place, that may be this worker's.
  coordinator=$(cat ${shellWord(jobIdPath(dir, 'coordinator'))})
  case $(squeue --noheader --format='%T %r' --jobs "$coordinator" 2>&1) in
    'PENDING BeginTime') ;;
    PENDING*) requeue ;;
    '' | *'Invalid job id'*) break ;;
    *) ((++misses)) ;;
  esac
done`,
  );
}
