// Reads a flow's `delay`: the time that an individual spends in a stock before it takes that flow.
import { type Entry, fieldsOf, readValue, refuse } from '@episweep/model';
import { type Formula, formulaOf, parseFormula } from './parse.js';

export const DELAY_KINDS = ['gamma', 'weibull', 'lognormal'] as const;

/** A distribution of times, by its mean and standard deviation. With an `sd` of 0, the time is fixed. */
export interface Delay {
  readonly kind: (typeof DELAY_KINDS)[number];
  readonly mean: Formula;
  readonly sd: Formula;
}

export function readDelay(entry: Entry): Delay {
  if (entry.kind !== 'mapping')
    return { kind: 'gamma', mean: formulaOf(entry, 'delay'), sd: parseFormula('0', entry.place) };
  const fields = fieldsOf(entry, 'a delay', ['mean', 'sd', 'kind']);
  const [mean, sd] = ['mean', 'sd'].map((key) =>
    formulaOf(
      fields.get(key)?.value ??
        refuse(
          entry,
          `this delay needs ${key}, as in "delay: { mean: 3, sd: 1 }". For a fixed time, write "delay: 3".`,
        ),
      key,
    ),
  );
  const kind = fields.get('kind')?.value;
  const choice = { type: 'choice', description: '', choices: DELAY_KINDS } as const;
  return { kind: kind ? (readValue(kind, 'kind', choice) as Delay['kind']) : 'gamma', mean, sd };
}
