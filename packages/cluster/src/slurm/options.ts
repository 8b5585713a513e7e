// Checks the sbatch options that a user passes to `episweep submit`, and decides which job gets
// them.
import { EpisweepError, quote } from '@episweep/model';

/** One sbatch option, with its value if that is a separate word. */
interface SbatchOption {
  /** `--time` or `-t`. */
  readonly name: string;
  readonly value?: string;
  readonly words: string[];
}

const ONE_PROCESS: string = 'a worker is one process; give it cores with --cpus-per-task';

/** Options that would break the jobs, and what to do in their place. */
const REFUSED: readonly [names: string[], reason: string][] = [
  [['--array', '-a'], 'use --workers'],
  [['--wait', '-W'], 'put --wait before the "--"'],
  [['--test-only'], 'put --dry-run before the "--"'],
  [['--wrap'], 'the jobs have scripts of their own'],
  [['--signal', '--no-requeue'], 'the jobs use a signal and requeueing to outlast the time limit'],
  [['--hold', '-H'], 'the coordinator would wait for its workers without end'],
  [
    ['--dependency', '-d'],
    'the workers wait for the coordinator, so give it that with --coordinator-option',
  ],
  [['--clusters', '-M'], 'submit from the cluster itself'],
];

const MUST_BE_ONE: readonly string[] = ['--nodes', '-N', '--ntasks', '-n', '--ntasks-per-node'];

/**
 * Options for cores, memory, GPUs and disk. Only the workers get these, since the coordinator needs
 * little.
 */
const SIZING: RegExp =
  /^(--(cpus-per-.*|mincpus|mem|mem-per-.*|exclusive|gres.*|gpu.*|tmp)|-c|-G)$/;

/** Checks the user's sbatch options, and returns those of them that the coordinator gets too. */
export function optionsForCoordinator(words: readonly string[]): string[] {
  const options = groupOptions(words);
  for (const { name, value } of options) {
    const reason =
      MUST_BE_ONE.includes(name) && value !== '1'
        ? ONE_PROCESS
        : REFUSED.find(([names]) => names.includes(name))?.[1];
    if (reason)
      throw new EpisweepError('input', `the sbatch option ${name} cannot be used: ${reason}`);
  }
  return options.filter(({ name }) => !SIZING.test(name)).flatMap((option) => option.words);
}

function groupOptions(words: readonly string[]): SbatchOption[] {
  const options: SbatchOption[] = [];
  for (const word of words) {
    const [, name, value] =
      /^(--[\w-]+)(?:=(.*))?$/s.exec(word) ?? /^(-[a-z])(.+)?$/is.exec(word) ?? [];
    const last = options.at(-1);
    if (name) {
      options.push({ name, value, words: [word] });
    } else if (last && last.value === undefined) {
      options[options.length - 1] = { name: last.name, value: word, words: [...last.words, word] };
    } else {
      // sbatch would take it for the script to run.
      throw new EpisweepError('input', `${quote(word)} is not an sbatch option`);
    }
  }
  return options;
}
