// The options and argument parsers that several commands share.
import { type Address, parseAddress } from '@episweep/cluster/address';
import { InvalidArgumentError, Option } from 'commander';

/** No machine has this many cores, so a larger number is a typing mistake. */
const MAX_THREADS: number = 4096;

export const CAMPAIGN: [string, string] = [
  '<campaign>',
  'the campaign file, YAML or JSON, or - for standard input',
];
export const DIR: [string, string] = ['<dir>', 'the result folder'];

export function threadsOption(): Option {
  return new Option(
    '--threads <n>',
    'threads to simulate on (default: every core that this process may use)',
  ).argParser(wholeNumber(1, MAX_THREADS));
}

export function setOption(): Option {
  return new Option(
    '--set <key=value>',
    'replace a parameter, an analysis key, seed or replicas; may be repeated',
  ).argParser(repeatable);
}

export function jsonOption(): Option {
  return new Option('--json', 'print the result as JSON, and messages as lines of JSON');
}

export function modelOption(): Option {
  return new Option('--model <file>', "the campaign's model, if it is your own module or program");
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** Refuses an empty name, so that an unset shell variable does not mean the current folder. */
export function folderName(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It must name a folder.');
  return text;
}

export function address(text: string): Address {
  const parsed = parseAddress(text);
  if (parsed && !/^\d+$/.test(parsed.host)) return parsed;
  throw new InvalidArgumentError(
    'It must be a host with an optional port, such as node7:7878 or [::1]:7878.',
  );
}

export function formatExamples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
