// Decides the attempts of a non-linear rule. They are made at the highest rate for each neighbour that
// the rule can have, and succeed with a chance that depends on how many such neighbours the victim has.
import { CHANCE_BITS, CHANCES } from './classes';
import { RANDOM } from './layout';
import { kinds, latticeDegree, offsets, states, targets } from './space';

/** `index` is the step's place in the batch. Its random bits that picked no place decide. */
export function succeeds(attempt: i32, actor: i32, victim: i32, index: i32): bool {
  let link: i32;
  let end: i32;
  let base = 1;
  if (latticeDegree > 0) {
    link = load<u8>(kinds + victim) * latticeDegree;
    end = link + latticeDegree;
    base = victim;
  } else {
    link = load<i32>(offsets + (victim << 2));
    end = load<i32>(offsets + (victim << 2), 4);
  }
  let count = 0;
  for (; link < end; link++)
    count += i32(i32(load<u8>(states + base + load<i32>(targets + (link << 2)))) === actor);
  const bits = load<i32>(index << 4, RANDOM + 8) & ((1 << CHANCE_BITS) - 1);
  return bits < load<i32>(attempt + (count << 2), CHANCES);
}
