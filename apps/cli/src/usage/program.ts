import { softwareVersion } from '@episweep/library/installation';
import { Command } from 'commander';
import { useJson } from '../terminal/output.js';
import { addCampaignCommands } from './campaigns.js';
import { addClusterCommands } from './cluster.js';
import { formatExamples } from './options.js';
import { addResultCommands } from './results.js';

/** The command line. Each command's code is loaded when it runs, so that `--help` is instant. */
export function program(): Command {
  const episweep = new Command('episweep')
    .description('Large, reproducible epidemic simulation campaigns.')
    .version(softwareVersion())
    .exitOverride()
    .hook('preAction', (_, command) => void (command.opts().json && useJson()))
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      formatExamples(
        'episweep init sir-spreading > study.yaml',
        'episweep run study.yaml',
        'episweep show results/study critical',
      ) + '\n\nExit codes: 0 success, 2 bad input, 1 any other failure.',
    );

  addCampaignCommands(episweep.commandsGroup('Campaigns:'));
  addResultCommands(episweep.commandsGroup('Results:'));
  addClusterCommands(episweep.commandsGroup('On many machines:'));
  return episweep.commandsGroup('Help:').helpCommand(true);
}
