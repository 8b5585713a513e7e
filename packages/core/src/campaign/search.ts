import type { Method } from '../critical/method.js';
import type { Model, NumberParameter } from '../model.js';
import type { SearchSpec } from './campaign.js';
import { describeEntry, type Entry, type Field, fieldsOf, refuse, type Warn } from './entry.js';
import { catchDecimalCommas } from './sweep.js';
import { parseNumber, readNumber, readValue } from './value.js';

export const SEARCH_KEYS: readonly string[] = ['between', 'tolerance', 'method', 'max_replicas'];

/** Hours of CPU time for a typical cell, so that a search that cannot succeed still ends. */
const DEFAULT_MAX_REPLICAS: number = 10_000_000;

const DEFAULT_MAX_LONG_RUNS: number = 1000;

export const MAX_REPLICAS: NumberParameter = {
  type: 'integer',
  description: 'Replicas of one cell, over all of its points',
  min: 1,
  max: 1_000_000_000,
};

export interface SearchSetting {
  readonly spec: SearchSpec;
  readonly method: Method;
  /** Of `between`. */
  readonly place: string;
}

/** Reads `search`, if the file or `--set` gives one. */
export function readSearch(
  section: Field | undefined,
  overrides: Map<string, Field>,
  model: Model,
  warn: Warn,
): SearchSetting | undefined {
  const where = section ?? [...overrides.values()].at(0);
  if (!where) return undefined;
  if (!model.transition) refuse(where, `${model.name} has no control parameter to search for`);
  const { control, methods } = model.transition;
  const fields = new Map([...fieldsOf(section?.value, 'search', SEARCH_KEYS), ...overrides]);
  const need = (key: string, example: string): Entry =>
    fields.get(key)?.value ?? refuse(where, `search needs "${key}", as in "${key}: ${example}"`);

  const between = need('between', '[0.1, 0.3]');
  const [named, budget] = ['method', 'max_replicas'].map((key) => fields.get(key)?.value);
  const choices = methods.map(({ name }) => name);
  const name = named
    ? readValue(named, 'method', { type: 'choice', description: '', choices })
    : choices[0];
  const method = methods[choices.indexOf(String(name))];
  const spec: SearchSpec = {
    between: readInterval(between, control, model.parameters[control] as NumberParameter, warn),
    tolerance: readTolerance(need('tolerance', '0.001')),
    method: method.name,
    max_replicas: budget
      ? readNumber(budget, 'max_replicas', MAX_REPLICAS)
      : model.stretches
        ? DEFAULT_MAX_LONG_RUNS
        : DEFAULT_MAX_REPLICAS,
  };
  return { spec, method, place: between.place };
}

export function toleranceAt({ tolerance }: SearchSpec, value: number): number {
  return typeof tolerance === 'number'
    ? tolerance
    : (Math.abs(value) * parseFloat(tolerance)) / 100;
}

function readInterval(
  entry: Entry,
  control: string,
  parameter: NumberParameter,
  warn: Warn,
): [number, number] {
  if (entry.kind === 'list' && entry.items.length !== 2)
    catchDecimalCommas(entry, 'between', parameter, warn);
  if (entry.kind !== 'list' || entry.items.length !== 2) {
    const found = entry.kind === 'list' ? `a list of ${entry.items.length}` : describeEntry(entry);
    refuse(
      entry,
      `between must be the two ends of an interval, such as [0.1, 0.3], but is ${found}`,
    );
  }
  const [low, high] = entry.items.map((item) => readNumber(item, control, parameter));
  if (low > high) refuse(entry, `between runs backward, from ${low} to ${high}. Swap its ends.`);
  if (high - low <= 1e-9 * Math.abs(high))
    refuse(entry, `between leaves no room between ${low} and ${high}`);
  return [low, high];
}

function readTolerance(entry: Entry): SearchSpec['tolerance'] {
  const value = parseNumber(entry, 'tolerance', 'real');
  if (entry.kind !== 'scalar' || !(value > 0 && value < Infinity))
    refuse(
      entry,
      `tolerance must be a number above 0, or a percentage, but is ${describeEntry(entry)}`,
    );
  return entry.text.trim().endsWith('%') ? `${parseFloat(entry.text)}%` : value;
}
