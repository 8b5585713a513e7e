import { type KeptExample, sweptNames } from '@episweep/campaign';
import { describeValues, formatCount, type Values } from '@episweep/model';
import type { TwoModes } from '@episweep/stats';

/** The note names at most this many other outcomes. */
const MOST_NAMED: number = 4;

/** A mode with a smaller share of the replicas is rare. */
const RARE_SHARE: number = 0.1;

/** Gathers the means that lie between two modes into one note, with the most even case as its example. */
export class ModeNote {
  private readonly columns: Set<string> = new Set();
  private readonly points: Set<Values> = new Set();
  private example: { point: Values; column: string; modes: TwoModes; rank: number } | undefined;

  constructor(private readonly allPoints: readonly Values[]) {}

  add(point: Values, column: string, modes: TwoModes, isHeadline: boolean): void {
    if (!isTelling(modes, isHeadline)) return;
    this.columns.add(column);
    this.points.add(point);
    const rank = Number(isHeadline) + Math.min(modes.lower.share, modes.upper.share);
    if (rank > (this.example?.rank ?? 0)) this.example = { point, column, modes, rank };
  }

  get subject(): KeptExample | undefined {
    return this.example && { of: this.example.column, point: this.example.point };
  }

  lines(): string[] {
    if (!this.example) return [];
    const { point, column, modes } = this.example;
    const swept = sweptNames(this.allPoints);
    const telling = Object.entries(point).filter(
      ([name]) => swept.includes(name) || !(name in this.allPoints[0]),
    );
    const where = telling.length > 0 ? `at ${describeValues(Object.fromEntries(telling))}, ` : '';
    const others = [...this.columns].filter((other) => other !== column);
    const named = others.slice(0, MOST_NAMED).join(', ');
    const rest = others.length - MOST_NAMED;
    const likewise = [
      others.length > 0 && `for ${named}${rest > 0 ? ` and ${rest} more` : ''}`,
      this.points.size > 1 && `at ${formatCount(this.points.size - 1, 'other point')}`,
    ].filter((words) => words !== false);
    const [lower, upper] = [modes.lower, modes.upper].map(({ share }) => percent(share));
    const rounded = (value: number): number => roundedWithin(value, modes);
    return [
      `${where}the mean of ${column}, about ${rounded(modes.mean)}, lies between two modes, where few replicas are: ` +
        `${lower} of them end near ${rounded(modes.lower.median)}, and ${upper} near ${rounded(modes.upper.median)}. ` +
        (likewise.length > 0 ? `The same holds ${likewise.join(', and ')}. ` : '') +
        'See the table distribution.',
    ];
  }
}

/** A rare mode matters only in the headline, and if it moves the mean by half of a typical value. */
function isTelling({ mean, lower, upper }: TwoModes, isHeadline: boolean): boolean {
  const [rare, { median }] = lower.share < upper.share ? [lower, upper] : [upper, lower];
  return rare.share >= RARE_SHARE || (isHeadline && Math.abs(mean - median) > Math.abs(median) / 2);
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** Three digits, and more where the modes lie close together. */
function roundedWithin(value: number, { lower, upper }: TwoModes): number {
  const closeness = Math.log10(Math.abs(value) / (upper.median - lower.median));
  return Number(value.toPrecision(Math.min(15, 3 + Math.max(0, Math.floor(closeness)))));
}
