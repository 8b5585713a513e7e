// The batch scripts of the coordinator's and the workers' Slurm jobs. A script only runs its process
// and passes Slurm's signals on. `episweep job-step` decides all else, in a process of its own, so
// the job outlives whatever kills Node.
import { accessPath } from '@episweep/store';
import { shellCommand, shellWord } from '@episweep/model';
import { logPath, type Role, scriptPath } from './paths.js';

/** How long before the time limit Slurm signals a job. Stopping takes well under a second. */
const WARNING_SECONDS: number = 30;

/** Slurm may send that signal up to a minute early. */
export const EARLIEST_WARNING_SECONDS: number = WARNING_SECONDS + 60;

/** A worker that has had no coordinator for this long asks Slurm about the coordinator's job. */
const PATIENCE_SECONDS: number = 30;

export interface ScriptSettings {
  /** The absolute path of the result folder. */
  readonly dir: string;
  /** The command that starts this installation, as a list of words. */
  readonly episweep: readonly string[];
  /** The path of the user's own model. */
  readonly model?: string;
  /** What a worker may use of the coordinator's node, if the coordinator gets all of it. */
  readonly spare?: { readonly cpus: number; readonly mib: number };
}

// Paths are kept out of the #SBATCH lines, which have quoting rules of their own.
function script(
  role: Role,
  { dir, episweep }: ScriptSettings,
  { directives = [], prelude = '', command }: ScriptParts,
): string {
  return `#!/bin/bash
#SBATCH --job-name=episweep-${role}
#SBATCH --nodes=1
#SBATCH --ntasks=1
${directives.map((directive) => `#SBATCH ${directive}\n`).join('')}#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR2@${WARNING_SECONDS}

# USR2 warns this script of the time limit. TERM ends the job, and reaches all of its processes.
signal= status= child=
trap 'signal=USR2; kill -TERM $child 2>/dev/null' USR2
trap 'signal=TERM' TERM
${prelude}
# This succeeds if the process is to run. Otherwise it has requeued the job, or ended it.
step() { ${shellCommand([...episweep, 'job-step', role, dir])} \${status:+--status $status} \${signal:+--signal $signal}; }

# A signal may hit the step itself, which is then taken once more.
while step || { (($? > 128)) && step; }; do
  ${command} &
  child=$!
  [[ -z $signal ]] || kill -TERM $child
  # A trap ends the wait early, so wait until the process has really gone.
  until wait $child; status=$?; ! kill -0 $child 2>/dev/null; do :; done
  child=
done
exit "\${status:-1}"
`;
}

interface ScriptParts {
  readonly directives?: readonly string[];
  readonly prelude?: string;
  readonly command: string;
}

function modelOption({ model }: ScriptSettings): string[] {
  return model === undefined ? [] : ['--model', model];
}

export function coordinatorScript(settings: ScriptSettings): string {
  const { dir, episweep, spare } = settings;
  const serve = [...episweep, 'serve', '--out', dir, ...modelOption(settings), '--in-job'];
  const findAddress = `
# The workers call the address at which Slurm itself reaches this node.
address=$(scontrol show node "$SLURMD_NODENAME" | sed -n 's/.*NodeAddr=\\([^ ]*\\).*/\\1/p')
`;
  const startWorker = spare
    ? `
# This job has a whole node, so a worker uses the rest of it.
SLURM_CPUS_PER_TASK=${spare.cpus} SLURM_MEM_PER_NODE=${spare.mib} bash ${shellWord(scriptPath(dir, 'worker'))} >>${shellWord(logPath(dir, 0))} 2>&1 &
trap "kill -USR2 $! 2>/dev/null" EXIT
`
    : '';
  return script('coordinator', settings, {
    directives: ['--cpus-per-task=1'],
    prelude: findAddress + startWorker,
    command: `${shellCommand(serve)} --advertise "\${address:-$HOSTNAME}"`,
  });
}

export function workerScript(settings: ScriptSettings): string {
  const { dir, episweep } = settings;
  const work = ['work', '--access', accessPath(dir), '--patience', String(PATIENCE_SECONDS)];
  return script('worker', settings, {
    command: shellCommand([...episweep, ...work, ...modelOption(settings), '--in-job']),
  });
}
