// Checks the sbatch options that a user passes to `episweep submit`, on the command line or in
// SBATCH_* variables, and decides which job gets them.
import { EpisweepError, quote } from '@episweep/model';
import type { Role } from './paths.js';

/** One sbatch option, with its value if that is a separate word. */
export interface SbatchOption {
  /** The full long name where this file knows it, such as `--time` for `-t`. */
  readonly name: string;
  readonly value?: string;
  /** As the user wrote it. */
  readonly words: readonly string[];
}

const ONE_PROCESS: string = 'a worker is one process; give it cores with --cpus-per-task';
const REQUEUEING: string = 'the jobs use a signal and requeueing to outlast the time limit';

/** Options that would break the jobs, and what to do in their place. */
const REFUSED: Readonly<Partial<Record<string, string>>> = {
  '--array': 'use --workers',
  '--wait': 'put --wait before the "--"',
  '--test-only': 'put --dry-run before the "--"',
  '--wrap': 'the jobs have scripts of their own',
  '--signal': REQUEUEING,
  '--no-requeue': REQUEUEING,
  '--hold': 'the coordinator would wait for its workers without end',
  '--dependency': 'the workers wait for the coordinator, so give it that with --coordinator-option',
  '--clusters': 'submit from the cluster itself',
};

const MUST_BE_ONE: readonly string[] = ['--nodes', '--ntasks', '--ntasks-per-node'];

/**
 * Options for cores, memory, GPUs and disk. Only the workers get these, since the coordinator needs
 * little.
 */
const SIZING: RegExp = /^--(cpus-per-.*|mincpus|mem|mem-per-.*|exclusive|gres.*|gpu.*|tmp)$/;
const SIZING_VARIABLES: RegExp = /^SBATCH_(CPUS_PER_|MEM_PER_|EXCLUSIVE|GRES|GPU)/;

const LONG_NAMES: Readonly<Partial<Record<string, string>>> = {
  '-a': '--array',
  '-c': '--cpus-per-task',
  '-d': '--dependency',
  '-G': '--gpus',
  '-H': '--hold',
  '-M': '--clusters',
  '-n': '--ntasks',
  '-N': '--nodes',
  '-p': '--partition',
  '-q': '--qos',
  '-t': '--time',
  '-W': '--wait',
};

/** The variables that stand for the options which decide a job's time and memory. */
const OPTION_OF_VARIABLE: Readonly<Record<string, string>> = {
  SBATCH_CLUSTERS: '--clusters',
  SBATCH_CPUS_PER_GPU: '--cpus-per-gpu',
  SBATCH_EXCLUSIVE: '--exclusive',
  SBATCH_GPUS: '--gpus',
  SBATCH_GRES: '--gres',
  SBATCH_MEM_PER_CPU: '--mem-per-cpu',
  SBATCH_MEM_PER_GPU: '--mem-per-gpu',
  SBATCH_MEM_PER_NODE: '--mem',
  SBATCH_PARTITION: '--partition',
  SBATCH_QOS: '--qos',
  SBATCH_RESERVATION: '--reservation',
  SBATCH_TIMELIMIT: '--time',
};

/** Variables that would override what the scripts ask for. They are often set for other work. */
const IGNORED_VARIABLES: Readonly<Record<string, string>> = {
  SBATCH_NO_REQUEUE: REQUEUEING,
  SBATCH_SIGNAL: REQUEUEING,
  SBATCH_ARRAY_INX: '--workers sets the size of the array',
  SBATCH_WAIT: 'use --wait',
  SBATCH_ERROR: "the jobs' logs go to the result folder",
  SBATCH_OPEN_MODE: 'a requeued job adds to its log',
};

/** sbatch takes any unambiguous beginning of a long name. Shorter names come first. */
const KNOWN_NAMES: readonly string[] = [
  ...Object.keys(REFUSED),
  ...MUST_BE_ONE,
  ...Object.values(OPTION_OF_VARIABLE),
  ...['--cpus-per-task', '--mincpus', '--time-min', '--tmp'],
].sort((a, b) => a.length - b.length);

/** Reads and checks the options that a user gives for both jobs, or for the coordinator alone. */
export function readOptions(words: readonly string[], isForCoordinator: boolean): SbatchOption[] {
  const options = groupOptions(words);
  for (const { name, value, words: written } of options) {
    if (isForCoordinator && name === '--dependency') continue;
    const reason = MUST_BE_ONE.includes(name) && value !== '1' ? ONE_PROCESS : REFUSED[name];
    const [spelling] = /^--[\w-]+|^../.exec(written[0]) ?? [];
    if (reason)
      throw new EpisweepError('input', `the sbatch option ${spelling} cannot be used: ${reason}`);
  }
  return options;
}

/** Those of the options for both jobs that the coordinator gets. */
export function withoutSizing(options: readonly SbatchOption[]): SbatchOption[] {
  return options.filter(({ name }) => !SIZING.test(name));
}

/** The variables with which sbatch is run for one of the jobs. */
export function variablesFor(role: Role, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(env).filter(
      ([name]) =>
        !Object.hasOwn(IGNORED_VARIABLES, name) &&
        !(role === 'coordinator' && SIZING_VARIABLES.test(name)),
    ),
  );
}

/** A message for each variable that is set and will be ignored. */
export function describeIgnoredVariables(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(IGNORED_VARIABLES)
    .filter(([name]) => name in env)
    .map(([name, reason]) => `${name} is ignored: ${reason}`);
}

/** The options that variables stand for. Those on the command line override them. */
export function optionsInVariables(env: NodeJS.ProcessEnv): SbatchOption[] {
  return Object.entries(OPTION_OF_VARIABLE)
    .filter(([variable]) => variable in env)
    .map(([variable, name]) => {
      if (REFUSED[name])
        throw new EpisweepError('input', `${variable} cannot be used: ${REFUSED[name]}`);
      return { name, value: env[variable], words: [] };
    });
}

function groupOptions(words: readonly string[]): SbatchOption[] {
  const options: SbatchOption[] = [];
  for (const word of words) {
    const [, name, value] =
      /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? /^(-[a-z])(.+)?$/is.exec(word) ?? [];
    const last = options.at(-1);
    if (name) {
      const fullName = LONG_NAMES[name] ?? KNOWN_NAMES.find((known) => known.startsWith(name));
      options.push({ name: fullName ?? name, value, words: [word] });
    } else if (last && last.value === undefined) {
      options[options.length - 1] = { name: last.name, value: word, words: [...last.words, word] };
    } else {
      // sbatch would take it for the script to run.
      throw new EpisweepError('input', `${quote(word)} is not an sbatch option`);
    }
  }
  return options;
}
