// Averages data over realisations of something random, such as graphs, before a scaling fit.
import type { Datum } from './scaling.js';

/** A datum from one realisation of something random, such as one graph. */
export interface Realisation extends Datum {
  /** Names that realisation. Data with the same name have correlated errors. */
  readonly substrate?: string;
}

/**
 * The variance at one x is averaged with the variance pooled over all x, which counts as this many
 * more realisations.
 */
const POOLED_REALISATIONS: number = 8;

/**
 * One datum for each x: the mean of its realisations. They differ by more than their own errors, so
 * the error of the mean comes from their scatter.
 */
export function meansOverRealisations(data: readonly Realisation[]): Datum[] {
  const byX = new Map<number, Realisation[]>();
  for (const datum of data) {
    const members = byX.get(datum.x);
    if (members) members.push(datum);
    else byX.set(datum.x, [datum]);
  }
  const groups = Array.from(byX.values(), (members) => {
    const { length } = members;
    const y = members.reduce((sum, datum) => sum + datum.y, 0) / length;
    const squares = members.reduce((sum, datum) => sum + (datum.y - y) * (datum.y - y), 0);
    return { members, y, squares };
  });

  // A few realisations may agree by chance. A fit would then give that x too much weight, and claim
  // too small an error. So each variance is drawn towards the pooled one, both relative to their
  // means.
  const groupsWithScatter = groups.filter(({ members }) => members.length > 1);
  const pooled =
    groupsWithScatter.reduce((sum, { y, squares }) => sum + (y ? squares / (y * y) : 0), 0) /
    groupsWithScatter.reduce((sum, { members }) => sum + members.length - 1, 0);

  return groups.map(({ members, y, squares }) => {
    const { length } = members;
    if (length === 1) return members[0];
    const scatterVariance =
      (squares + POOLED_REALISATIONS * pooled * y * y) / (length - 1 + POOLED_REALISATIONS);
    const noiseVariance =
      members.reduce((sum, { error }) => sum + (error * error || 0), 0) / length;
    const noiseShifts = members.flatMap(({ substrate, y: own }): [string, number][] =>
      substrate === undefined ? [] : [[substrate, (own - y) / Math.sqrt(squares) || 0]],
    );
    const error = Math.sqrt(Math.max(scatterVariance, noiseVariance) / length);
    return { x: members[0].x, y, error, noiseShifts: new Map(noiseShifts) };
  });
}
