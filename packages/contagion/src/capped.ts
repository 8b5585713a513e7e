// The flag for runs in steps in which a probability came out above 1.
import type { Column, Estimates } from '@episweep/model';

export const CAPPED_COLUMN: Column = {
  description:
    "In steps, an individual's probabilities added up to more than 1, and were scaled down",
  exact: 'boolean',
};

export function cappedWarnings({ capped }: Estimates): string[] {
  if (!capped) return [];
  return [
    'a rate times dt came out as a probability above 1, and was taken as 1, so the results are not those of the definition; lower dt, or use "solver: gillespie"',
  ];
}
