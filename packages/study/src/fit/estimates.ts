// Reads each quantity's estimate, error and interval from a fit's profiles, and judges how far the data
// determine it.
import type { Tally } from '@episweep/model';
import type { Optimum } from './rounds.js';
import type { FitSpec } from './spec.js';

export type Determination = 'not identifiable' | 'at bound' | 'limited by bounds';

export interface Estimate {
  readonly name: string;
  readonly value: number;
  /** These three are NaN where they do not exist. */
  readonly error: number;
  readonly low: number;
  readonly high: number;
  readonly doubts: readonly Determination[];
}

/** An interval is wide if it reaches this factor beyond the estimate. */
const WIDE_FACTOR: number = 2;

/** The same for a parameter whose bounds include 0, as a share of the distance between them. */
const WIDE_SHARE: number = 0.25;

/** `names` are the free parameters, and then r0 if it is a quantity of its own. */
export function estimatesOf(
  names: readonly string[],
  optima: readonly Optimum[],
  { free, noise }: FitSpec,
): Estimate[] {
  const [{ summary, profiles }] = optima;
  return names.map((name, j): Estimate => {
    const isFree = j < summary.values.length;
    const value = isFree ? summary.values[j] : summary.r0[0];
    const own = profiles.at(j);
    if (!own) return { name, value, error: NaN, low: NaN, high: NaN, doubts: ['not identifiable'] };
    const [expectedError, observedError] = own.errors;
    // An r0 that depends on no free parameter is exact.
    if (!isFree && expectedError === 0)
      return { name, value, error: 0, low: value, high: value, doubts: [] };

    const all = optima.map((optimum) => optimum.profiles.at(j)).filter((one) => one !== undefined);
    const [lower, upper] = [0, 1].map((side) => outermostEnd(all, side));
    const bounds = isFree ? free[name] : [own.held[0], own.held[own.held.length - 1]];
    const reaches = [lower, upper].map((end, side) => (end.isOpen ? bounds[side] : end.value));
    const isLimited = [lower, upper].some(({ isOpen, isForced }) => isOpen || isForced);
    const isAtBound = isFree && bounds.includes(value);
    const isWide =
      bounds[0] > 0
        ? Math.max(value / reaches[0], reaches[1] / value) > WIDE_FACTOR
        : Math.max(value - reaches[0], reaches[1] - value) > WIDE_SHARE * (bounds[1] - bounds[0]);
    // The expected error takes no notice of bounds, so it is huge where only they keep an interval narrow.
    const isLoose = expectedError > (bounds[0] > 0 ? value : bounds[1] - bounds[0]);
    const isUnknown = (lower.isOpen && upper.isOpen) || (isLimited && (isWide || isLoose));
    const doubts: (Determination | false)[] = [
      isUnknown && 'not identifiable',
      isAtBound && 'at bound',
      isLimited && !isUnknown && !isAtBound && 'limited by bounds',
    ];
    const [low, high] = [lower, upper].map((end) => (isUnknown && end.isForced ? NaN : end.value));
    // Each is the error that its field quotes: s²(JᵀJ)⁻¹ for least squares, and else the observed information.
    const error = noise === 'normal' ? expectedError : observedError;
    return {
      name,
      value,
      error: isUnknown || isAtBound ? NaN : error,
      low,
      high,
      doubts: doubts.filter((doubt) => doubt !== false),
    };
  });
}

/** The lower (0) or upper (1) end of the interval that spans those of all optima. */
function outermostEnd(
  profiles: readonly Tally[],
  side: number,
): { value: number; isOpen: boolean; isForced: boolean } {
  const value = (side ? Math.max : Math.min)(...profiles.map(({ ends }) => ends[side]));
  const isForced = profiles.some(
    ({ ends, areForced }) => ends[side] === value && areForced[side] > 0,
  );
  return { value, isOpen: Number.isNaN(value), isForced };
}
