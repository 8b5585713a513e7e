// Decides which records of one point become one. A record holds a span, which is successive blocks
// of one of the jackknife's groups.
import {
  blockAfter,
  chooseSpans,
  countBlocks,
  groupOf,
  GROUPS,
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
  readonly blockCounts: readonly number[];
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
  const inOrder = places.toSorted((a, b) => groupOf(a) - groupOf(b) || a.block - b.block);
  return spansByGroup(inOrder).flatMap((group) => chainGroup(group, use));
}

function chainGroup(group: readonly Place[], { blockCounts, keptBytes }: PointUse): Place[][] {
  const most = Math.max(...blockCounts);
  const isAskedFor = (place: Place): boolean => blockAfter(place) - GROUPS < most;
  // A record that reaches further is of use only together with all blocks before it.
  const reaching = group.filter((place) => place.block < most && !isAskedFor(place));

  /** For each record, the numbers of blocks that it helps to make up. Only equal lists may merge. */
  const purposes = new Map<Place, string>();
  let hasGaps = false;
  for (const end of new Set([...blockCounts, ...reaching.map(({ block }) => block)])) {
    const chosen = chooseSpans(group, end);
    for (const place of chosen) purposes.set(place, `${purposes.get(place) ?? ''} ${end}`);
    hasGaps ||= countBlocks(chosen) < Math.ceil((end - groupOf(group[0])) / GROUPS);
  }
  const needed = group.filter((place) => purposes.has(place) || !isAskedFor(place));
  // Workers may be filling the gaps between some of these records, so all must stay until then.
  if (hasGaps && needed.length < group.length) return group.map((place) => [place]);

  const chains: { places: Place[]; blocks: number }[] = [];
  const lastChainFor = new Map<string, (typeof chains)[number]>();
  for (const place of needed) {
    const purpose = purposes.get(place);
    let chain = purpose === undefined ? undefined : lastChainFor.get(purpose);
    if (
      !chain ||
      blockAfter(chain.places[chain.places.length - 1]) !== place.block ||
      (chain.blocks + place.count) * keptBytes > MOST_KEPT_BYTES
    ) {
      chains.push((chain = { places: [], blocks: 0 }));
      if (purpose !== undefined) lastChainFor.set(purpose, chain);
    }
    chain.places.push(place);
    chain.blocks += place.count;
  }
  return chains.map((chain) => chain.places);
}

/** About how long the record will be that a list of records becomes. */
export function mergedLength(chain: readonly Place[], keptBytes: number): number {
  const kept = chain.reduce((sum, { count }) => sum + count * keptBytes, 0);
  return chain.reduce(
    (most, { length, count }) => Math.max(most, length + kept - count * keptBytes),
    0,
  );
}
