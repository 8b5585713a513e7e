// The configurations that a quasi-stationary run has stored to go on from.
import { SLOTS } from '@episweep/experiments';
import type { Xoshiro } from '@episweep/model';
import type { Configuration } from '../engine/epidemic.js';

/** The stored configurations may take this much memory. Beyond it, the oldest are dropped early. */
export const MOST_STORED_BYTES: number = 256 * 1024 * 1024;

export class Stored {
  /** From the oldest to the newest, and the time of each. */
  readonly configurations: Configuration[] = [];
  readonly times: number[] = [];
  private bytes: number = 0;

  /** Adds a configuration, and drops those from before the time `since`. */
  add(configuration: Configuration, time: number, since: number): void {
    const { configurations, times } = this;
    configurations.push(configuration);
    times.push(time);
    this.bytes += configuration.byteLength;
    while (
      times.length > 1 &&
      (times.length > SLOTS || times[0] < since || this.bytes > MOST_STORED_BYTES)
    ) {
      this.bytes -= configurations.shift()?.byteLength ?? 0;
      times.shift();
    }
  }

  /** One of them, chosen uniformly. Undefined if there is none. */
  choose(generator: Xoshiro): Configuration | undefined {
    const { configurations } = this;
    return configurations.length > 0
      ? configurations[generator.below(configurations.length)]
      : undefined;
  }
}
