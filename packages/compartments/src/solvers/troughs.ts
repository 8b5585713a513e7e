import { SMALLEST_STOCK } from '@episweep/language';

/** How a solver treats stocks that are close to zero. */
export interface NearZero {
  /** A stock that is closer to zero than this is given the value `replacement`. */
  readonly limit: number;
  readonly replacement: number;
  /** rk45 keeps a stock's relative error down to this size, or to this share of the largest peak if that is more. */
  readonly followedSize: number;
  readonly followedShare: number;
}

/** A trough seeds the next wave, so each stock keeps its relative accuracy as far down as doubles reach. */
export const FOLLOWED: NearZero = {
  limit: SMALLEST_STOCK,
  replacement: 0,
  followedSize: SMALLEST_STOCK,
  followedShare: 0,
};

/** For a run that cannot be followed so far, because that takes too many steps. */
export const ROUGH: NearZero = { ...FOLLOWED, followedShare: 1e-12 };

/** Keeps alive what would underflow. The true course lies between this one and that of `FOLLOWED`. */
export const KEPT_ALIVE: NearZero = { ...FOLLOWED, replacement: 1e-280, followedSize: 1e-270 };

/** Two runs agree if their results differ by less than this share, or by far less than anything can grow from. */
const SAME_SHARE: number = 1e-3;
const SAME_SIZE: number = 1e-250;

export function agree(some: readonly number[], others: readonly number[]): boolean {
  return some.every(
    (value, i) => Math.abs(value - others[i]) <= SAME_SHARE * Math.abs(value) + SAME_SIZE,
  );
}
