// The plan by which a step picks a class and an attempt. A step draws a "mark" of 62 bits, and each pair
// of a class and an attempt has a "share" of the marks, in proportion to its rate.
import { attemptCountOf, attemptOf, AttemptRecord, classesEnd, NodeClass, rateIn } from './classes';
import { CLASS_BYTES, CLASSES, GUIDE, GUIDE_BITS, SHARE_BYTES, SHARES } from './layout';

export const MARK_BITS: i32 = 62;

/** With fewer places than this, plans are too short-lived to pay for a guide. */
const PLACES_FOR_GUIDE: i32 = 256;

/** It has copies of what a step needs of its class and attempt. */
@unmanaged
export class Share {
  /** The first mark of the next share. */
  end: i64;
  places: i64;
  group: NodeClass;
  attempt: AttemptRecord;
  list: i32;
  links: i32;
  reaches: i32;
  swaps: i32;
}

/** The mean time between two steps. It is infinite if nothing can happen. */
export let meanWait: f64 = 0;

/** For a mark shifted down by this, the guide has the address of its share, or of one a little before. */
export let guideShift: i64 = 0;

/** Gives each class places for its nodes and a few spare ones, and deals out the marks. */
export function plan(): void {
  let total: f64 = 0;
  let places = 0;
  for (let at = CLASSES; at < classesEnd; at += CLASS_BYTES) {
    const group = changetype<NodeClass>(at);
    const size = (group.top - group.list) >> 2;
    // A size that wanders at random leaves this margin after about as many changes as it has nodes.
    // A list that empties always ends the plan, which is how an extinction is noticed.
    const margin = min(size >> 1, i32(sqrt(f32(size))) + (size >> 6));
    group.lowest = group.top - 4 * margin;
    group.highest = min(group.end, group.top + 4 * margin);
    places += group.places = (group.highest - group.list) >> 2;
    total += group.rate * group.places;
  }
  meanWait = 1 / total;
  if (total === 0) return;

  const scale = f64(i64(1) << MARK_BITS) / total;
  let end: f64 = 0;
  let address = SHARES;
  for (let at = CLASSES; at < classesEnd; at += CLASS_BYTES) {
    const group = changetype<NodeClass>(at);
    for (let i = 0; group.places > 0 && i < attemptCountOf(group.state); i++) {
      const rate = rateIn(group, i);
      if (rate === 0) continue;
      const share = changetype<Share>(address);
      const attempt = attemptOf(group.state, i);
      address += SHARE_BYTES;
      share.end = i64((end += scale * group.places * rate));
      share.places = group.places;
      share.group = group;
      share.attempt = attempt;
      share.list = group.list;
      share.links = group.links;
      share.reaches = attempt.reaches;
      share.swaps = attempt.swaps;
    }
  }
  changetype<Share>(address - SHARE_BYTES).end = i64.MAX_VALUE;

  const bits = places < PLACES_FOR_GUIDE ? 0 : GUIDE_BITS;
  guideShift = MARK_BITS - bits;
  address = SHARES;
  for (let entry = 0; entry < 1 << bits; entry++) {
    while (changetype<Share>(address).end <= i64(entry) << guideShift) address += SHARE_BYTES;
    store<i32>(entry << 2, address, GUIDE);
  }
}
