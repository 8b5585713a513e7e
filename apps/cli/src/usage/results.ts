// The arguments and help of the commands that read a result folder.
import { type Command, Option } from 'commander';
import type { ExportFormat } from '../commands/export.js';
import type { Format } from '../commands/show.js';
import { DIR, formatExamples, jsonOption, modelOption, wholeNumber } from './options.js';

export function addResultCommands(episweep: Command): void {
  episweep
    .command('status')
    .summary("show a campaign's progress")
    .description('Show how far the campaign in a result folder is, and who is working on it.')
    .argument(...DIR)
    .addOption(jsonOption())
    .addHelpText('after', formatExamples('episweep status results/study'))
    .action(async (dir: string, options: { json?: boolean }) =>
      (await import('../commands/status.js')).status(dir, options),
    );

  episweep
    .command('show')
    .summary('list the result tables, or print one')
    .description(
      'Print a result table, or list the tables if none is named. In the table format, 0.693(4) ' +
        'means 0.693 with a standard error of 0.004. CSV, JSON and Arrow, which is an IPC stream, give every column in full.',
    )
    .argument(...DIR)
    .argument('[table]', 'such as critical, points, series or scaling')
    .addOption(
      new Option('--format <format>', 'how to print it')
        .choices(['table', 'csv', 'json', 'arrow'])
        .default('table'),
    )
    .addHelpText(
      'after',
      formatExamples(
        'episweep show results/study',
        'episweep show results/study critical',
        'episweep show results/study series --format csv > series.csv',
      ),
    )
    .action(async (dir: string, table: string | undefined, options: { format: Format }) =>
      (await import('../commands/show.js')).show(dir, table, options.format),
    );

  episweep
    .command('report')
    .summary('write the figures as one HTML file')
    .description(
      'Write DIR/report.html, which works offline. Each run does this at its end; this command also reports on a campaign that is still running or was stopped.',
    )
    .argument(...DIR)
    .addOption(modelOption())
    .addHelpText('after', formatExamples('episweep report results/study'))
    .action(async (dir: string, options: { model?: string }) =>
      (await import('../commands/report.js')).report(dir, options.model),
    );

  episweep
    .command('export')
    .summary('write the tables as Parquet or CSV')
    .description('Write every table in another format, beside the Arrow files.')
    .argument(...DIR)
    .addOption(
      new Option('--format <format>', 'the format to write')
        .choices(['parquet', 'csv'])
        .makeOptionMandatory(),
    )
    .addHelpText('after', formatExamples('episweep export results/study --format parquet'))
    .action(async (dir: string, options: { format: ExportFormat }) =>
      (await import('../commands/export.js')).exportTables(dir, options.format),
    );

  episweep
    .command('verify')
    .summary('check a result folder, and recompute some of it')
    .description(
      'Check every table against the manifest and every journal record against its checksum, then recompute some blocks here and compare their bytes. Nothing is changed.',
    )
    .argument(...DIR)
    .option('--sample <n>', 'blocks to recompute', wholeNumber(0, 1e9), 3)
    .addOption(modelOption())
    .addHelpText('after', formatExamples('episweep verify results/study --sample 20'))
    .action(async (dir: string, options: { sample: number; model?: string }) =>
      (await import('../commands/verify.js')).verify(dir, options.sample, options.model),
    );
}
