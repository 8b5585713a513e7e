// The key `fit` of a campaign, once it has been read and checked.
import type { DateOrder } from '@episweep/campaign';
import type { FreeParameters } from '@episweep/model';
import type { NoiseName } from '@episweep/stats';
import type { Interval } from './intervals.js';

export interface FitSpec {
  readonly data: string;
  readonly observe: Readonly<Record<string, string>>;
  readonly noise: NoiseName;
  /** In the order of the model's parameters. */
  readonly free: FreeParameters;
  readonly starts: number;
  readonly interval?: Readonly<Record<string, Interval>>;
  readonly time?: string;
  readonly dates?: DateOrder;
  readonly start?: string;
  readonly sheet?: string;
}
