import { Command, InvalidArgumentError, Option } from 'commander';
import type { RunOptions } from './commands/run.js';
import type { Format } from './commands/show.js';
import { softwareVersion } from './installation.js';

/** More than any one machine has; a larger number is a slip of the finger. */
const MAX_THREADS: number = 4096;

const CAMPAIGN: [string, string] = ['<campaign>', 'the campaign file, YAML or JSON'];
const DIR: [string, string] = ['<dir>', 'the result folder'];

/** The command line. Each command's code is loaded when it runs, so that `--help` is instant. */
export function program(): Command {
  const episweep = new Command('episweep')
    .description('Large, reproducible epidemic simulation campaigns.')
    .version(softwareVersion())
    .exitOverride()
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      examples(
        'episweep init sir-spreading > study.yaml',
        'episweep run study.yaml',
        'episweep show results/study critical',
      ) + '\n\nExit codes: 0 success, 2 bad input, 1 any other failure.',
    );

  episweep
    .command('run')
    .summary('run or resume a campaign on this machine')
    .description(
      'Run a campaign on this machine, and print its main table. Run it again to resume after an ' +
        'interruption, or after adding replicas or grid values: only what is new is computed.',
    )
    .argument(...CAMPAIGN)
    .option('--out <dir>', 'the result folder (default: results/NAME, for NAME.yaml)', folderName)
    .addOption(threadsOption())
    .addOption(setOption())
    .addHelpText(
      'after',
      examples(
        'episweep run study.yaml',
        "episweep run study.yaml --out trial --set replicas=2048 --set 'c=[0.21, 0.22, 0.23]'",
      ),
    )
    .action(async (path: string, options: RunOptions) =>
      (await import('./commands/run.js')).run(path, options),
    );

  episweep
    .command('plan')
    .summary('check a campaign, and estimate its time and memory')
    .description(
      'Check a campaign, count its points and shards, and estimate its CPU time, memory and disk ' +
        'space. Nothing is simulated or written.',
    )
    .argument(...CAMPAIGN)
    .addOption(setOption())
    .addHelpText('after', examples('episweep plan study.yaml --set replicas=1e6'))
    .action(async (path: string, options: { set?: string[] }) =>
      (await import('./commands/plan.js')).plan(path, options.set),
    );

  episweep
    .command('status')
    .summary("show a campaign's progress")
    .description('Show how far the campaign in a result folder is, and who is working on it.')
    .argument(...DIR)
    .addHelpText('after', examples('episweep status results/study'))
    .action(async (dir: string) => (await import('./commands/status.js')).status(dir));

  episweep
    .command('show')
    .summary('print a result table')
    .description(
      'Print a result table. In the table format, 0.693(4) means 0.693 with a standard error of ' +
        '0.004. CSV and JSON give every column in full.',
    )
    .argument(...DIR)
    .argument('<table>', 'critical, points or series')
    .addOption(
      new Option('--format <format>', 'how to print it')
        .choices(['table', 'csv', 'json'])
        .default('table'),
    )
    .addHelpText(
      'after',
      examples(
        'episweep show results/study critical',
        'episweep show results/study series --format csv > series.csv',
      ),
    )
    .action(async (dir: string, table: string, options: { format: Format }) =>
      (await import('./commands/show.js')).show(dir, table, options.format),
    );

  episweep
    .command('models')
    .summary('list the models, or describe one')
    .description("List the models, or give one model's parameters and result columns.")
    .argument('[name]', 'a model')
    .addHelpText('after', examples('episweep models sir-spreading'))
    .action(async (name?: string) => (await import('./commands/models.js')).models(name));

  episweep
    .command('init')
    .summary('print a starter campaign')
    .description('Print a commented campaign file for a model, ready to edit and run.')
    .argument('<model>', 'a model, as "episweep models" lists them')
    .addHelpText('after', examples('episweep init sir-spreading > study.yaml'))
    .action(async (name: string) => (await import('./commands/init.js')).init(name));

  return episweep;
}

function threadsOption(): Option {
  return new Option('--threads <n>', 'threads to simulate on (default: every core)').argParser(
    wholeNumberUpTo(MAX_THREADS),
  );
}

function setOption(): Option {
  return new Option(
    '--set <key=value>',
    'replace a parameter, an analysis key, seed or replicas; may be repeated',
  ).argParser((setting: string, earlier: string[] = []) => [...earlier, setting]);
}

function wholeNumberUpTo(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${max}.`);
  };
}

/** An unset shell variable must not mean the current folder. */
function folderName(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It must name a folder.');
  return text;
}

function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
