// The plan by which a step picks a class and an attempt. A step draws a "mark" from 1 to 2, and each pair
// of a class and an attempt has a "share" of the marks, in proportion to its rate.
import { attemptCountOf, attemptOf, AttemptRecord, classesEnd, NodeClass } from './classes';
import { CLASS_BYTES, CLASSES, GUIDE, GUIDE_BITS, SHARE_BYTES, SHARES } from './layout';
import { hasWeights } from './space';

/** It has copies of what a step needs of its class and attempt. */
@unmanaged
export class Share {
  /** Its first mark, the first of the next share, and its places for each unit between them. */
  start: f64;
  end: f64;
  scale: f64;
  group: NodeClass;
  attempt: AttemptRecord;
  list: i32;
  /** A step picks among this many links, of which a node may lack some. Or it is 0, and `ownLinks` is all ones. */
  links: i32;
  ownLinks: i32;
  reaches: i32;
  swaps: i32;
  /** All ones if the step's own node leaves its list when the attempt succeeds. */
  leaves: i32;
}

/** The mean time between two steps. It is infinite if no attempt is made. */
export let meanWait: f64 = 0;

/** For a step's random bits shifted down by this, the guide has the address of its share, or of one a little before. */
export let guideShift: i64 = 0;

/** Gives each class places for its nodes and a few spare ones, and deals out the marks. */
export function plan(): void {
  let total: f64 = 0;
  let end = SHARES;
  let places = 0;
  for (let at = CLASSES; at < classesEnd; at += CLASS_BYTES) {
    const group = changetype<NodeClass>(at);
    const size = (group.top - group.list) >> 2;
    // A size that wanders at random leaves this margin after about as many changes as it has nodes.
    // A list that empties always ends the plan, which is how an extinction is noticed.
    const margin = attemptCountOf(group.state)
      ? min(size >> 1, i32(sqrt(f32(size))) + (size >> 6))
      : max(0, size - 1);
    group.lowest = group.top - 4 * margin;
    group.highest = min(group.end, group.top + 4 * margin);
    places += group.places = (group.highest - group.list) >> 2;
    for (let i = 0; size > 0 && i < attemptCountOf(group.state); i++) {
      const attempt = attemptOf(group.state, i);
      const infects = attempt.reaches & ~attempt.swaps;
      const rate = infects ? attempt.rate * group.links : attempt.rate;
      if (rate === 0) continue;
      const share = changetype<Share>(end);
      end += SHARE_BYTES;
      share.end = total += rate * group.places;
      share.group = group;
      share.attempt = attempt;
      share.list = group.list;
      share.ownLinks = hasWeights ? -1 : attempt.swaps;
      share.links = share.ownLinks ? 0 : i32(group.links);
      share.reaches = attempt.reaches;
      share.swaps = attempt.swaps;
      share.leaves = ~infects;
    }
  }
  meanWait = 1 / total;
  if (total === 0) return;

  // A plan for few places does not last, and pays for only a short guide.
  const bits = min(GUIDE_BITS, 32 - clz(places));
  const entries = f64(i32(1) << bits);
  guideShift = 64 - bits;
  let start: f64 = 1;
  let entry = GUIDE;
  for (let at = SHARES; at < end; at += SHARE_BYTES) {
    const share = changetype<Share>(at);
    share.start = start;
    share.end = 1 + share.end / total;
    share.scale = share.group.places / (share.end - start);
    start = share.end;
    // The last write may go beyond this share's entries. The next share then overwrites it.
    const last = GUIDE + (i32(ceil((start - 1) * entries)) << 2);
    for (; entry < last; entry += 16) v128.store(entry, i32x4.splat(at));
    entry = last;
  }
}
