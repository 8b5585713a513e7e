// Cuts time into windows, in each of which every attempt has a ceiling on its rate. Attempts are made
// at the ceiling, and kept with the probability rate/ceiling (thinning). The ceilings come from
// interval arithmetic, so no pulse is too short to be seen, and the result is exact.
import { EpisweepError } from '@episweep/model';
import type { Output } from '../../rules/local-rules.js';
import type { Rates } from '../../rules/rates.js';
import type { Attempt, Methods } from './attempts.js';

/** A window is short enough if at most this share of the attempts is wasted, or this many for each individual. */
const WASTED_SHARE: number = 0.25;
const WASTED_ATTEMPTS: number = 0.02;

/** A window is never shorter than this share of the run. */
const SHORTEST: number = 1e-14;

export interface Window {
  /** Infinity for the last window. */
  readonly end: number;
  /** By attempt: the ceiling, and the rate that is surely reached. */
  readonly ceilings: Float64Array;
  readonly floors: Float64Array;
}

export class Windows {
  private readonly known: Window[] = [];
  private width: number;

  private readonly attempts: readonly Attempt[];
  private readonly neighbourhood: Float64Array;
  /** The mean number of times that an individual makes an attempt on its links, at the rate 1. */
  private readonly degree: number;

  constructor(
    private readonly rates: Rates,
    { attempts, anywhere, classes }: Methods,
  ) {
    [this.attempts, this.neighbourhood, this.degree] = [attempts, anywhere, classes.meanLinks];
    this.width = rates.end;
  }

  /** The true rate of the attempt with this index. */
  rateOf(index: number, time: number): number {
    const { rates, neighbourhood } = this;
    const { timed, rate } = this.attempts[index];
    if (timed === undefined) return rate;
    return rates.checked(
      timed,
      rates.evaluate(neighbourhood, time)[timed.index],
      neighbourhood,
      time,
    );
  }

  /** If no flow can happen with these totals of the stocks, no ceiling matters any more, and the window is the last. */
  at(index: number, totals: Int32Array): Window {
    if (index > 0 && !this.rates.canFlow(totals)) return { ...this.known[0], end: Infinity };
    while (this.known.length <= index)
      this.known.push(this.startingAt(this.known.at(-1)?.end ?? 0));
    return this.known[index];
  }

  private startingAt(start: number): Window {
    const { rates, attempts, neighbourhood } = this;
    for (this.width *= 2; ; this.width /= 2) {
      const end = Math.min(rates.end, start + this.width);
      const ranges = attempts.map(({ rate, timed }) =>
        timed ? rates.bound(timed, neighbourhood, [start, end]) : [rate, rate],
      );
      const loose = ranges.findIndex(([low, high], i) => {
        const tries = (end - start) * (attempts[i].kind === 'link' ? this.degree : 1);
        const excess = high - Math.max(0, low);
        return !(
          high < Infinity &&
          (excess <= WASTED_SHARE * high || excess * tries <= WASTED_ATTEMPTS)
        );
      });
      if (loose >= 0 && this.width > SHORTEST * rates.end) continue;
      ranges.forEach(([, high], i) => {
        const { timed } = attempts[i];
        if (timed && high === Infinity) refuseUnbounded(rates, timed, `near t = ${start}`);
        if (timed) rates.checked(timed, high, neighbourhood, start);
      });
      return {
        end: end < rates.end ? end : Infinity,
        ceilings: Float64Array.from(ranges, ([, high]) => Math.max(0, high)),
        floors: Float64Array.from(ranges, ([low]) => low),
      };
    }
  }
}

export function refuseUnbounded({ rules }: Rates, { flow }: Output, when: string): never {
  throw new EpisweepError(
    'input',
    `the rate of ${rules.describe(flow)} has no upper bound that can be found ${when}. Give it one, as in min(100, ...), and keep its divisors away from 0.`,
  );
}
