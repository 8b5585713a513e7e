// Rules for stocks that fall close to zero, as the infected do in the trough between two waves.
import { SMALLEST_STOCK } from './step-loop.js';

/** How a solver treats stocks that are close to zero. */
export interface SmallStockRule {
  /** A stock that is closer to zero than this is given the value `replacement`. */
  readonly limit: number;
  readonly replacement: number;
  /**
   * An adaptive solver controls a stock's relative error down to `followedSize`, or down to `followedShare` of
   * the largest peak if that is more. Below that, it controls the absolute error.
   */
  readonly followedSize: number;
  readonly followedShare: number;
}

/** A trough seeds the next wave, so each stock keeps its relative accuracy as far down as doubles reach. */
export const FULL_ACCURACY: SmallStockRule = {
  limit: SMALLEST_STOCK,
  replacement: 0,
  followedSize: SMALLEST_STOCK,
  followedShare: 0,
};

/** The rule for a second attempt, where full accuracy took an adaptive solver too many steps. */
export const REDUCED_ACCURACY: SmallStockRule = { ...FULL_ACCURACY, followedShare: 1e-12 };

/**
 * Keeps a stock that would underflow at a tiny value. The true course lies between this rule's and
 * that of `FULL_ACCURACY`.
 */
export const KEPT_ALIVE: SmallStockRule = {
  ...FULL_ACCURACY,
  replacement: 1e-280,
  followedSize: 1e-270,
};

/**
 * Two results agree if they differ by less than this share of their value, plus a size that is
 * negligible.
 */
const SAME_SHARE: number = 1e-3;
const SAME_SIZE: number = 1e-250;

export function agree(some: readonly number[], others: readonly number[]): boolean {
  return some.every(
    (value, i) => Math.abs(value - others[i]) <= SAME_SHARE * Math.abs(value) + SAME_SIZE,
  );
}
