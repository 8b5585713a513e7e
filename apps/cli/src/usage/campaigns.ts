import type { Command } from 'commander';
import type { RunOptions } from '../commands/run.js';
import { CAMPAIGN, examples, folderName, setOption, threadsOption } from './options.js';

export function addCampaignCommands(episweep: Command): void {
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
      (await import('../commands/run.js')).run(path, options),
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
      (await import('../commands/plan.js')).plan(path, options.set),
    );

  episweep
    .command('models')
    .summary('list the models, or describe one')
    .description("List the models, or give one model's parameters and result columns.")
    .argument('[name]', 'a model')
    .addHelpText('after', examples('episweep models sir-spreading'))
    .action(async (name?: string) => (await import('../commands/models.js')).models(name));

  episweep
    .command('init')
    .summary('print a starter campaign')
    .description('Print a commented campaign file for a model, ready to edit and run.')
    .argument('<model>', 'a model, as "episweep models" lists them')
    .addHelpText('after', examples('episweep init sir-spreading > study.yaml'))
    .action(async (name: string) => (await import('../commands/init.js')).init(name));
}
