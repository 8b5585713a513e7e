// Decides which records of one point become one. A record holds a span, which is successive blocks
// of one of the jackknife's groups.
import {
  blockAfter,
  chooseSpans,
  groupOf,
  GROUPS,
  missingSpans,
  spansByGroup,
  type TallyShape,
} from '@episweep/model';
import type { Place } from './record-reader.js';

/** Values that are kept for each replica make a record grow with its blocks, up to this size. */
const MOST_KEPT_BYTES: number = 16 * 1024 * 1024;

/** How a study uses a point. */
export interface PointUse {
  /**
   * Each number of blocks that the study has asked for. A resumed search asks for the same numbers
   * again, so no merged record may reach across one of them.
   */
  readonly ends: readonly number[];
  readonly shape: TallyShape;
  /** What each further block adds to a record. */
  readonly keptBytes: number;
}

/**
 * The records of a point that are to stay, in lists that each become one record. Blocks that the
 * study has not asked for stay as they are, since another campaign may want them.
 */
export function chainRecords(places: readonly Place[], use: PointUse | undefined): Place[][] {
  if (!use) return places.map((place) => [place]);
  /** For each record that is used, a text that says for which of the ends. */
  const usedFor = new Map<Place, string>();
  const unfinishedGroups = new Set<number>();
  for (const end of use.ends) {
    const chosen = chooseSpans(places, end);
    for (const place of chosen) usedFor.set(place, `${usedFor.get(place) ?? ''} ${end}`);
    for (const span of missingSpans(chosen, end)) unfinishedGroups.add(groupOf(span));
  }
  const lastEnd = Math.max(...use.ends);
  const isRedundant = (place: Place): boolean =>
    !usedFor.has(place) && blockAfter(place) - GROUPS < lastEnd;

  const inOrder = places.toSorted((a, b) => groupOf(a) - groupOf(b) || a.block - b.block);
  return spansByGroup(inOrder).flatMap((group) => {
    // Workers may be filling the gaps between some of these records, so all must stay until then.
    if (unfinishedGroups.has(groupOf(group[0])) && group.some(isRedundant))
      return group.map((place) => [place]);
    const chains: { places: Place[]; blocks: number }[] = [];
    const lastChainFor = new Map<string, (typeof chains)[number]>();
    for (const place of group.filter((candidate) => !isRedundant(candidate))) {
      const ends = usedFor.get(place);
      let chain = ends === undefined ? undefined : lastChainFor.get(ends);
      if (
        !chain ||
        blockAfter(chain.places[chain.places.length - 1]) !== place.block ||
        (chain.blocks + place.count) * use.keptBytes > MOST_KEPT_BYTES
      ) {
        chains.push((chain = { places: [], blocks: 0 }));
        if (ends !== undefined) lastChainFor.set(ends, chain);
      }
      chain.places.push(place);
      chain.blocks += place.count;
    }
    return chains.map((chain) => chain.places);
  });
}

/** About how long the record will be that a list of records becomes. */
export function mergedLength(chain: readonly Place[], keptBytes: number): number {
  const kept = chain.reduce((sum, { count }) => sum + count * keptBytes, 0);
  return chain.reduce(
    (most, { length, count }) => Math.max(most, length + kept - count * keptBytes),
    0,
  );
}
