// Runs Slurm's commands.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { EpisweepError, messageOf, systemCodeOf } from '@episweep/model';

/**
 * Variables that no command gets. The first three kinds would change what a command lists or picks.
 * The others describe the allocation that the user may be in: sbatch would pass them on, and the
 * new jobs would take them for their own.
 */
const WITHHELD: RegExp =
  /^(SQUEUE_|SCANCEL_|SINFO_|SLURM_(CPUS_PER_TASK|MEM_PER_|ARRAY_|RESTART_COUNT|TIME_FORMAT))/;

/** Runs one of Slurm's commands, without a shell, and returns what it prints. */
export async function slurm(
  command: string,
  args: readonly string[],
  variables: NodeJS.ProcessEnv = process.env,
): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(variables).filter(([name]) => !WITHHELD.test(name)),
  );
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: Infinity })).stdout;
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') {
      throw new EpisweepError(
        'failure',
        `${command} was not found. Run this on a login node of a Slurm cluster.`,
      );
    }
    const errorOutput = (error as { stderr?: string }).stderr?.trim() || messageOf(error);
    throw new EpisweepError('failure', `${command} failed:\n${errorOutput}`, { cause: error });
  }
}

/** The `Key=value` pairs that `scontrol show` prints. A value ends at its first space. */
export function fieldsOf(text: string): Partial<Record<string, string>> {
  const pairs = Array.from(text.matchAll(/(?<=^|\s)(\w+)(?:=| += )(\S*)/g), ([, key, value]) => [
    key,
    value,
  ]);
  // A job's paths come after Slurm's own fields, and may look like them. So the first pair counts.
  return Object.fromEntries(pairs.reverse()) as Partial<Record<string, string>>;
}
