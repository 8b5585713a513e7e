import type { ShardTimes } from './worker-connection.js';

/** A model's own forecasts weigh as much as this many seconds of measurement, since first shards are slow. */
const TRUSTED_SECONDS: number = 2;

/** Compares the CPU time that finished shards took with the time that was forecast for them. */
export class Pace {
  private forecastSeconds: number = 0;
  private threadSeconds: number = 0;
  private cpuSeconds: number = 0;

  constructor(private readonly hasForecasts: boolean) {}

  add(forecastSeconds: number, { threadSeconds, cpuSeconds }: ShardTimes): void {
    this.forecastSeconds += forecastSeconds;
    this.threadSeconds += threadSeconds;
    this.cpuSeconds += cpuSeconds;
  }

  /** The real time for each second of forecast. It is 0 while there is neither a forecast nor a measurement. */
  get factor(): number {
    const trusted = this.hasForecasts ? TRUSTED_SECONDS : 0;
    // A thread's time includes waiting on a busy machine, and a process's CPU time includes its start.
    const realSeconds = Math.min(this.threadSeconds, this.cpuSeconds);
    return (realSeconds + trusted) / (this.forecastSeconds + trusted) || 0;
  }
}
