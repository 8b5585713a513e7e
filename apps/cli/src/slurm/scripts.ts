import { join } from 'node:path';
import { accessPath } from '@episweep/store';
import { shellCommand, shellWord } from '../shell.js';

/** Stopping takes well under a second. Slurm may send the signal up to a minute earlier still. */
const WARNING_SECONDS: number = 30;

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

/** The log as an sbatch pattern, in which the folder's name must mean nothing. */
export function logPattern(dir: string, role: Role): string {
  const folder = slurmPath(dir);
  // Any backslash switches the patterns off, so there the workers share one log.
  if (folder.includes('\\')) return `${folder.replaceAll('\\', '\\\\')}/${role}.log`;
  return `${folder.replaceAll('%', '%%')}/${role}${role === 'worker' ? '-%a' : ''}.log`;
}

// No path stands in an #SBATCH line, which has quoting rules of its own.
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

/** `episweep` is the words that start this installation. */
export function coordinatorScript(dir: string, episweep: readonly string[]): string {
  const serve = shellCommand([...episweep, 'serve', '--out', dir, '--listen', '0.0.0.0:0']);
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
  return script(
    'worker',
    [],
    `supervise ${shellCommand([...episweep, 'work', '--access', accessPath(dir)])}

# A worker that has waited in vain for a queued coordinator gives its place back, and queues too.
coordinator_is_queued() {
  [[ $(squeue --noheader --format=%T --jobs "$(cat ${shellWord(jobIdPath(dir, 'coordinator'))})") == PENDING ]]
}
if [[ $time_is_up && $status -gt 2 ]] || { ((status == 1)) && coordinator_is_queued; }; then
  exec scontrol requeue "\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi`,
  );
}
