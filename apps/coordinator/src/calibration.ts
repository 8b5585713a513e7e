import type { Batch, PlannedShard } from '@episweep/study';

/** A shard is at most this many times as large as all that has been measured of its batch. */
const MOST_GROWTH: number = 8;

interface Measured {
  forecastSeconds: number;
  realSeconds: number;
}

/**
 * Corrects a model's forecasts of its cost by the time that finished shards really took. It keeps
 * one factor for each batch of points, and one for all.
 */
export class Calibration {
  private readonly all: Measured = { forecastSeconds: 0, realSeconds: 0 };
  private readonly byBatch: WeakMap<Batch, Measured> = new WeakMap();

  get hasMeasured(): boolean {
    return this.all.forecastSeconds > 0;
  }

  hasMeasuredOf(batch: Batch): boolean {
    return this.byBatch.has(batch);
  }

  /** The real time for each second of forecast, over all shards so far. */
  get factor(): number {
    return this.hasMeasured ? this.all.realSeconds / this.all.forecastSeconds : 1;
  }

  add({ batch, seconds }: PlannedShard, realSeconds: number): void {
    const ofBatch = this.byBatch.get(batch) ?? { forecastSeconds: 0, realSeconds: 0 };
    this.byBatch.set(batch, ofBatch);
    for (const measured of [this.all, ofBatch]) {
      measured.forecastSeconds += seconds;
      measured.realSeconds += realSeconds;
    }
  }

  /**
   * The same for one batch. That other points were quicker than their forecast says little about
   * this batch, and a shard that is too short does less harm than one that is too long.
   */
  factorOf(batch: Batch): number {
    const measured = this.byBatch.get(batch);
    return measured ? measured.realSeconds / measured.forecastSeconds : Math.max(1, this.factor);
  }

  /** How many blocks of a shard take about so many seconds. A few quick blocks are not trusted far. */
  blocksIn({ batch, blockSeconds }: PlannedShard, seconds: number): number {
    const measuredSeconds = this.byBatch.get(batch)?.forecastSeconds ?? 0;
    const trustedSeconds = Math.max(seconds, MOST_GROWTH * measuredSeconds);
    return Math.min(seconds / this.factorOf(batch), trustedSeconds) / blockSeconds;
  }
}
