import type { Model } from '@episweep/model';
import type { PointEstimate } from '../estimates/estimate.js';

/** Resamples of a mean of equal numbers differ by less than this share, from rounding alone. */
const ROUNDING: number = 1e-9;

/** Watches the columns of `points` over a whole campaign, for signs of a slip in a user's model. */
export class ColumnDoubts {
  private readonly withValue: Set<string> = new Set();
  private readonly withNoise: Set<string> = new Set();
  private points: number = 0;
  private pointsWithErrors: number = 0;

  /** `chance` names the model's source of chance. */
  constructor(
    private readonly columns: Model['tables'][string],
    private readonly chance: string = 'random',
  ) {}

  add({ estimates, leftOut }: PointEstimate): void {
    this.points++;
    if (leftOut.length > 0) this.pointsWithErrors++;
    for (const name in this.columns) {
      const value = estimates[name];
      if (Number.isFinite(value)) this.withValue.add(name);
      if (leftOut.some((other) => Math.abs(other[name] - value) > ROUNDING * Math.abs(value)))
        this.withNoise.add(name);
    }
  }

  warnings(): string[] {
    return Object.entries(this.columns).flatMap(([name, { exact }]) => {
      if (this.points === 0 || exact === 'text' || exact === 'boolean') return [];
      if (!this.withValue.has(name))
        return [
          `${name} is null at every point; look in estimate for a division by zero, an index beyond a tally, or arithmetic on a whole array`,
        ];
      if (exact && this.withNoise.has(name))
        return [
          `${name} is declared exact, so it has no error bar, but it changes with the replicas; give it only a description`,
        ];
      if (!exact && this.pointsWithErrors > 0 && !this.withNoise.has(name))
        return [
          `${name} is the same in every block, so its errors are 0; check that it is written and takes its chance from ${this.chance}, or add replicas if it counts a rare event`,
        ];
      return [];
    });
  }
}
