import { type Campaign, sweptNames } from '@episweep/campaign';
import { describeValues, formatCount } from '@episweep/model';
import type { BlockRequest } from '@episweep/study';

/** A line of the log names at most this many points. */
const MOST_NAMED: number = 3;

/** Names points in messages, by the parameters that tell them apart. */
export class PointNames {
  private swept: readonly string[] | undefined;

  constructor(private readonly campaign: Campaign) {}

  /** All parameters. Those that differ between points come first, since a terminal cuts the line short. */
  inFull({ point }: BlockRequest): string {
    const rank = (name: string): number => Number(!this.varies(name));
    return describeValues(
      Object.fromEntries(Object.entries(point).sort(([a], [b]) => rank(a) - rank(b))),
    );
  }

  /** Such as `x=1, x=2, x=3 and 5 other points`. */
  ofSome(requests: readonly BlockRequest[]): string {
    const distinct = [...new Set(requests)];
    const names = distinct.slice(0, MOST_NAMED).map(({ point }) => {
      const telling = Object.entries(point).filter(([name]) => this.varies(name));
      return (
        describeValues(telling.length > 0 ? Object.fromEntries(telling) : point) || 'the point'
      );
    });
    const others = distinct.length - names.length;
    return names.join(', ') + (others > 0 ? ` and ${formatCount(others, 'other point')}` : '');
  }

  /** A parameter that the campaign's points lack is chosen by its study. */
  private varies(name: string): boolean {
    const { points } = this.campaign;
    return (this.swept ??= sweptNames(points)).includes(name) || !(name in points[0]);
  }
}
