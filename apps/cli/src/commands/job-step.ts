// `episweep job-step`: what a batch script of `submit` asks before each run of its process. It exits
// with 0 if the process is to run.
import { type Role, RunningJob } from '@episweep/cluster';
import { stamped, tell } from '../terminal/output.js';

export interface JobStepOptions {
  /** The exit status of the last run. Undefined at the start of the job. */
  readonly status?: number;
  readonly signal?: 'USR2' | 'TERM';
}

export async function jobStep(role: Role, dir: string, options: JobStepOptions): Promise<void> {
  const runsAgain = await new RunningJob(dir, role).step(options, (line) => tell(stamped(line)));
  process.exitCode = runsAgain ? 0 : 1;
}
