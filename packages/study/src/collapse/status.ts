// What the column `status` of a collapse can say, and the warning that goes with each.
import { FEWEST_SIZES, type Verdict } from '@episweep/stats';

/** `rough` is a good collapse on too few realisations of a random substrate. */
export type Status = Verdict | 'rough' | 'too few';

/** With these, the best values are given, so that the curves can be looked at, but no errors. */
export const DOUBTFUL: readonly Status[] = ['poor', 'wrong exponent', 'outside'];

/** With these, the values are given with their errors. With any other, they are null. */
export const TRUSTED: readonly Status[] = ['good', 'rough'];

export interface Subject {
  readonly of: string;
  readonly over: string;
  readonly control: string;
  /** The exponent that is held fixed, if one is. */
  readonly exponent?: number;
}

export function warningFor(status: Status, subject: Subject): string | undefined {
  const { of, over, control, exponent } = subject;
  const orFree = exponent === undefined ? '' : ', or leave exponent out';
  const warnings: Partial<Record<Status, string>> = {
    'too few': `there is no collapse, because fewer than ${FEWEST_SIZES} values of ${over} have a usable curve of ${of}`,
    flat: `there is no collapse, because ${of} changes with ${control} by little more than its noise; widen or move the grid, or add replicas`,
    coarse: `there is no collapse, because too few values of ${control} lie in the transition; use a finer grid there or more replicas, and if ${of} still jumps, the transition may be of first order`,
    undetermined: `there is no collapse, because the curves of ${of} do not settle a critical point, or do not grow steeper with ${over}; look at them in the report, and widen the grid or the range of ${over}, or add replicas${exponent === undefined ? ', or fix exponent' : ''}`,
    poor: `the collapse of ${of} is poor: no window follows the scaling law within its errors, so its values have no errors and may be far off; add larger values of ${over} or a finer grid${orFree}`,
    'wrong exponent': `the collapse of ${of} contradicts the fixed exponent ${exponent}, so its values have no errors and may be far off; leave exponent out to have it fitted`,
    outside: `the collapse of ${of} puts the critical ${control} beyond the grid or in a flat tail, so its values are extrapolated and have no errors; extend the grid until the curves cross, or if they never do, follow each critical ${control} with scaling`,
  };
  return warnings[status];
}
