// Plays the simplest epidemics on a lattice, such as SIS and SIR: one state acts, and each of its
// individuals either leaves it or tries to bring in a neighbour from the first stock. All then have the same rate, and
// the lattice is at hand in the cache, so the steps need no plan and are not worked out ahead.
import { AttemptRecord, NodeClass, soleClass, soleLink, soleOwn } from './classes';
import { BATCH, COUNTS, FIRST, INFECTED_FLAGS, PLACE_BITS, RANDOM, UNSEEN } from './layout';
import { waitAt } from './random';
import { FIRST_EDGE_ROW, reveal, runState } from './run-state';
import { kinds, latticeDegree, states, targets } from './space';
import { succeeds } from './thinning';

/** Plays steps to the end of the batch, or up to the time `until`. */
export function playOneList(until: f64): void {
  const run = runState();
  const isPlain =
    !run.keepsSums && run.unseenEmpties === 0 && !changetype<AttemptRecord>(soleLink).isThinned;
  if (isPlain) play<i32>(until);
  else play<f64>(until);
}

/** The type only makes the compiler write the loop twice. With an integer, it has no sums, no thinning and no unseen empty nodes. */
function play<Variant>(until: f64): void {
  const run = runState();
  const group = changetype<NodeClass>(soleClass);
  const actor = group.state;
  const after = i32(load<u8>(soleOwn + actor));
  const meanWait = 1 / group.rate;
  // A step whose mark, of 62 bits, is below this makes an individual leave.
  const leaving = i64(changetype<AttemptRecord>(soleOwn).rate * meanWait * f64(i64(1) << 62));
  const isThinned = changetype<AttemptRecord>(soleLink).isThinned;
  const list = group.list;
  const degree = latticeDegree;
  let size = (group.top - list) >> 2;
  let index = run.next;
  let now = run.time;
  let before = run.summedUntil;
  let infectedTime: f64 = 0;
  let squares: f64 = 0;
  let events: f64 = 0;
  let lastChange = run.lastChange;
  let undrawn = 0;

  do {
    if (!isInteger<Variant>()) {
      const area = (now - before) * size;
      infectedTime += area;
      squares += area * size;
      if (size === 1) run.alone += area;
      before = now;
    }

    const product = (load<i64>(index << 4, RANDOM + 8) >>> (64 - PLACE_BITS)) * i64(size);
    const place = list + (i32(product >>> PLACE_BITS) << 2);
    const node = load<i32>(place);
    if (load<i64>(index << 4, RANDOM) >>> 2 < leaving) {
      store<u8>(states + node, after);
      const last = list + (--size << 2);
      store<i32>(place, load<i32>(last));
      store<i32>(last, 0);
      const total = load<i32>(after << 2, COUNTS) + 1;
      store<i32>(after << 2, total, COUNTS);
      run.notePeak(after, total, now);
      if (!isInteger<Variant>()) events += 1;
      lastChange = now;
    } else {
      const link = i32((u64(u32(product >>> (PLACE_BITS - 32))) * u64(u32(degree))) >>> 32);
      // Most sites have the first row of shifts, and the processor goes ahead on that guess.
      const row = i32(load<u8>(kinds + node));
      const victim =
        node +
        (row === 0
          ? load<i32>(targets + (link << 2))
          : load<i32>(targets + ((row * degree + link) << 2)));
      const old = i32(load<u8>(states + victim));
      // The victim is unseen, or in the first stock.
      if ((old & ~FIRST) === UNSEEN) {
        const isNew = i32(old === UNSEEN);
        if (!isInteger<Variant>() && isNew & i32(run.unseenEmpties > 0)) {
          // The step is played again once its victim is drawn.
          undrawn = victim;
          break;
        }
        if (isInteger<Variant>() || !isThinned || succeeds(soleLink, actor, victim, index)) {
          store<u8>(states + victim, actor);
          store<i32>(list + (size++ << 2), victim);
          run.noteSeen(victim, isNew);
          store<i32>(FIRST << 2, load<i32>(FIRST << 2, COUNTS) - 1, COUNTS);
          run.notePeak(actor, size, now);
          if (i32(load<u8>(kinds + victim)) >= FIRST_EDGE_ROW) run.logEdge(victim);
          if (!isInteger<Variant>()) events += 1;
          lastChange = now;
        }
      }
    }
    // With nobody left, this makes the time infinite.
    now += (waitAt(index++) * meanWait) / size;
    if (now > until) break;
  } while (index < BATCH);

  group.top = list + (size << 2);
  store<i32>(actor << 2, size, COUNTS);
  run.infected = size * load<u8>(actor, INFECTED_FLAGS);
  run.summedTime += before - run.summedUntil;
  run.summedUntil = before;
  run.infectedTime += infectedTime;
  run.squares += squares;
  run.events += events;
  run.lastChange = lastChange;
  run.next = index;
  run.time = now;
  if (undrawn > 0) reveal(undrawn);
}
