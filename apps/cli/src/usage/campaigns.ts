// The arguments and help of the commands for writing, checking and running a campaign on one
// machine.
import type { Command } from 'commander';
import type { RunOptions } from '../commands/run.js';
import {
  CAMPAIGN,
  formatExamples,
  folderName,
  jsonOption,
  setOption,
  threadsOption,
} from './options.js';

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
    .addOption(jsonOption())
    .addHelpText(
      'after',
      formatExamples(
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
    .addOption(jsonOption())
    .addHelpText('after', formatExamples('episweep plan study.yaml --set replicas=1e6'))
    .action(async (path: string, options: { set?: string[]; json?: boolean }) =>
      (await import('../commands/plan.js')).plan(path, options),
    );

  episweep
    .command('explore')
    .summary('write a page with a slider for each parameter')
    .description(
      'Write one HTML file for a compartments campaign. It shows the stocks and flows, solves again as a slider moves, and gives back the campaign file for the current values.',
    )
    .argument(...CAMPAIGN)
    .option('--out <file>', 'the page to write (default: NAME.html, for NAME.yaml)')
    .addOption(setOption())
    .addHelpText('after', formatExamples('episweep explore flu.yaml'))
    .action(async (path: string, options: { out?: string; set?: string[] }) =>
      (await import('../commands/explore.js')).explore(path, options),
    );

  episweep
    .command('models')
    .summary('list the models, or describe one')
    .description("List the models, or give one model's parameters and result columns.")
    .argument('[name]', 'a model, a preset, or the path of your own model')
    .addHelpText('after', formatExamples('episweep models sir-spreading'))
    .action(async (name?: string) => (await import('../commands/models.js')).models(name));

  episweep
    .command('init')
    .summary('print a starter campaign')
    .description(
      'Print a commented campaign file for a model, ready to edit and run. "init program" prints the description that makes a model of a program of your own.',
    )
    .argument('<model>', 'a model, a preset, the path of your own model, or "program"')
    .addHelpText(
      'after',
      formatExamples(
        'episweep init sir-spreading > study.yaml',
        'episweep init seirs > flu.yaml',
        'episweep init program > walk.yaml',
      ),
    )
    .action(async (name: string) => (await import('../commands/init.js')).init(name));

  episweep
    .command('schema')
    .summary('print the JSON Schema of campaign files')
    .description('Print the JSON Schema with which an editor completes and checks campaign files.')
    .addHelpText('after', formatExamples('episweep schema > campaign.schema.json'))
    .action(async () => (await import('../commands/schema.js')).schema());
}
