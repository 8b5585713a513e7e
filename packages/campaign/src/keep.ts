// Reads the keys `keep` and `analysis.quantiles`, which ask for single replicas and their distribution.
import {
  describeEntry,
  type Entry,
  type Field,
  fieldsOf,
  type Model,
  type NumberParameter,
  parseNumber,
  readNumber,
  refuse,
} from '@episweep/model';
import type { Campaign, KeepSpec } from './campaign.js';
import { catchDecimalCommas } from './sweep.js';

export const KEEP_KEYS: Readonly<Record<keyof KeepSpec, string>> = {
  outcomes: 'How many replicas of each point keep their outcomes',
  courses: 'How many replicas of each point keep their time course',
};

const LEVEL: NumberParameter = {
  type: 'real',
  description: 'The share of the replicas at or below a quantile',
  min: 0,
  max: 1,
};

/** Enough for every percentile. */
export const MOST_LEVELS: number = 101;

const DEFAULT_LEVELS: readonly number[] = [0.025, 0.25, 0.5, 0.75, 0.975];

/** The keys under `keep`. `settings` are those of `--set`, where `keep` stands for the whole key. */
export function keepFieldsOf(
  inFile: Field | undefined,
  settings: ReadonlyMap<string, Field>,
): Map<string, Field> {
  const whole = settings.get('keep') ?? inFile;
  const single = [...settings].filter(([name]) => name !== 'keep');
  return new Map([...fieldsOf(whole?.value, 'keep', Object.keys(KEEP_KEYS)), ...single]);
}

export function readKeep(fields: ReadonlyMap<string, Field>): KeepSpec {
  const keep: Record<string, number | 'all'> = {};
  for (const name of Object.keys(KEEP_KEYS)) {
    const entry = fields.get(name)?.value;
    if (!entry) continue;
    const isAll = entry.kind === 'scalar' && entry.text.toLowerCase() === 'all';
    const count = isAll ? 0 : parseNumber(entry, name, 'integer');
    if (!(Number.isSafeInteger(count) && count >= 0))
      refuse(
        entry,
        `${name} must be a whole number of replicas, or all, but is ${describeEntry(entry)}`,
      );
    keep[name] = isAll ? 'all' : count;
  }
  return keep;
}

/** A model of the user's may have a key of this name under `analysis`, which then is its own. */
export function takesQuantiles({ analysis }: Model): boolean {
  return !Object.hasOwn(analysis, 'quantiles');
}

/** The levels in rising order, each once. */
export function readQuantiles(entry: Entry): number[] {
  if (entry.kind === 'list') catchDecimalCommas(entry, 'quantiles', LEVEL, () => undefined);
  const items = entry.kind === 'list' ? entry.items : [entry];
  const levels = new Set(items.map((item) => readNumber(item, 'a level of quantiles', LEVEL)));
  if (levels.size === 0 || levels.size > MOST_LEVELS)
    refuse(entry, `quantiles takes from 1 to ${MOST_LEVELS} levels, but has ${levels.size}`);
  return [...levels].sort((a, b) => a - b);
}

/** The levels that the campaign gives, if it does. */
export function givenLevels({ model, spec }: Campaign): readonly number[] | undefined {
  return takesQuantiles(model) ? (spec.analysis.quantiles as number[] | undefined) : undefined;
}

export function quantileLevels(campaign: Campaign): readonly number[] {
  return givenLevels(campaign) ?? DEFAULT_LEVELS;
}
