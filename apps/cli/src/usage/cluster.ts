// The arguments and help of the commands for running a campaign on many machines.
import type { Role } from '@episweep/cluster';
import type { Address } from '@episweep/cluster/address';
import { Argument, type Command, Option } from 'commander';
import type { JobStepOptions } from '../commands/job-step.js';
import type { ServeOptions } from '../commands/serve.js';
import type { SubmitOptions } from '../commands/submit.js';
import type { WorkOptions } from '../commands/work.js';
import {
  address,
  CAMPAIGN,
  DIR,
  formatExamples,
  folderName,
  modelOption,
  repeatable,
  setOption,
  threadsOption,
  wholeNumber,
} from './options.js';

const WEEK_SECONDS: number = 7 * 86_400;

/** Only the batch scripts of `submit` give this. */
function inJobOption(): Option {
  return new Option('--in-job').hideHelp();
}

export function addClusterCommands(episweep: Command): void {
  episweep
    .command('submit')
    .summary('run or resume a campaign on Slurm')
    .description(
      'Queue a coordinator job and an array of worker jobs. Near their time limit they stop and ' +
        'requeue themselves, as long as the campaign moves on. The folder must be on a file system ' +
        'that the nodes share.',
    )
    .usage('<campaign> --out <dir> --workers <n> [options] [-- sbatch options]')
    .argument(...CAMPAIGN)
    .argument(
      '[sbatch...]',
      'after "--": options for both jobs; those for cores, memory and GPUs go to the workers alone',
    )
    .requiredOption('--out <dir>', 'the result folder', folderName)
    .requiredOption('--workers <n>', 'how many worker jobs', wholeNumber(1, 100_000))
    .option('--wait', 'show progress until the campaign ends, then print its main table')
    .option('--dry-run', 'print the job scripts, and do nothing')
    .addOption(setOption())
    .option(
      '--coordinator-option <option>',
      'an sbatch option for the coordinator alone, such as --mem=4G; may be repeated',
      repeatable,
    )
    .addHelpText(
      'after',
      formatExamples(
        'episweep submit study.yaml --out results --workers 50 -- --partition long --time 2:00:00',
      ),
    )
    .action(async (path: string, sbatch: string[], options: SubmitOptions) =>
      (await import('../commands/submit.js')).submit(path, sbatch, options),
    );

  episweep
    .command('cancel')
    .summary('stop a campaign on Slurm')
    .description(
      "Cancel a submitted campaign's jobs. Finished work is kept: submit again to resume.",
    )
    .argument(...DIR)
    .addHelpText('after', formatExamples('episweep cancel results'))
    .action(async (dir: string) => (await import('../commands/cancel.js')).cancel(dir));

  episweep
    .command('serve')
    .summary('coordinate a campaign for workers that you start')
    .description(
      'Hand out shards and record their results, until the campaign is complete. Workers find ' +
        'the address and the secrets in DIR/access.json, which only you can read.',
    )
    .argument('[campaign]', 'the campaign file (default: the campaign last started in the folder)')
    .requiredOption('--out <dir>', 'the result folder', folderName)
    .addOption(modelOption())
    .option(
      '--listen <host:port>',
      'where to listen; 0.0.0.0 admits other machines (default: 127.0.0.1, any free port)',
      address,
    )
    .option(
      '--advertise <host>',
      "what workers should call, with a port if it differs (default: this machine's name)",
      address,
    )
    .addOption(
      new Option(
        '--access <file>',
        'take the address and secrets from a file made by "episweep access"',
      ).conflicts('advertise'),
    )
    .option(
      '--lease <seconds>',
      'how long a worker may be silent before its shards go to others',
      wholeNumber(1, WEEK_SECONDS),
      60,
    )
    .addOption(inJobOption())
    .option(
      '--patience <seconds>',
      'how long to wait without any worker before giving up (default: for ever)',
      wholeNumber(1, WEEK_SECONDS),
    )
    .addOption(setOption())
    .addHelpText(
      'after',
      formatExamples('episweep serve study.yaml --out results --listen 0.0.0.0:7878'),
    )
    .action(async (path: string | undefined, options: ServeOptions) =>
      (await import('../commands/serve.js')).serve(path, options),
    );

  episweep
    .command('work')
    .summary('simulate for a coordinator')
    .description(
      'Join a coordinator and simulate until its campaign is complete. A worker may start first, ' +
        'may be stopped at any time, and finds a coordinator again after it restarts.',
    )
    .requiredOption('--access <file>', "the coordinator's access file, or a copy of it")
    .addOption(threadsOption())
    .addOption(modelOption())
    .option(
      '--patience <seconds>',
      'how long to wait for a coordinator before giving up',
      wholeNumber(1, WEEK_SECONDS),
      600,
    )
    .addOption(inJobOption())
    .addHelpText('after', formatExamples('episweep work --access results/access.json'))
    .action(async (options: WorkOptions) => (await import('../commands/work.js')).work(options));

  episweep
    .command('job-step', { hidden: true })
    .description('Take the next step of a job of "submit". Only the jobs\' scripts run this.')
    .addArgument(new Argument('<role>').choices(['coordinator', 'worker']))
    .argument(...DIR)
    .option('--status <n>', "the exit status of the job's process", wholeNumber(0, 255))
    .addOption(new Option('--signal <name>', 'what Slurm has sent').choices(['USR2', 'TERM']))
    .action(async (role: Role, dir: string, options: JobStepOptions) =>
      (await import('../commands/job-step.js')).jobStep(role, dir, options),
    );

  episweep
    .command('access')
    .summary('make an access file ahead of time')
    .description(
      'Make an access file for a coordinator that will have a fixed address, for machines that ' +
        'share no folder, as in Kubernetes.',
    )
    .argument('<host:port>', 'the address that workers will call', address)
    .argument('<file>', 'the file to write')
    .addHelpText('after', formatExamples('episweep access episweep-coordinator:7878 access.json'))
    .action(async (at: Address, path: string) =>
      (await import('../commands/access.js')).access(at, path),
    );
}
