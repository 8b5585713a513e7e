import {
  type Estimates,
  type Method,
  narrow,
  peak,
  probesAt,
  Ruler,
  SCAN_BLOCKS,
  type Search,
  type SearchTask,
} from '@episweep/core';

const GROWING_PEAK: ReturnType<typeof peak> = peak('r2', ({ theta }) => theta > 0);

/** Values in each round of a walk towards smaller c, where replicas grow dearer with every step. */
const STRIDE: number = 3;

/** The maximum is about as wide as the range of c over which θ changes by this much. */
const THETA_STEP: number = 0.25;

/** Enough to see r² turn. */
const WALK_BLOCKS: number = 4;

/** Cruz's rule: among growing epidemics, the one whose growth is closest to a power law. */
export const bestR2: Method = {
  name: 'best-r2',
  headline: ['theta', 'r2'],
  onGrid: (points, values) => GROWING_PEAK.onGrid(points, values),

  // A spreading front is a power law too, and gives r² a second maximum at small c. So the search
  // comes from above, and stops at the first.
  *search(task) {
    const onset = yield* findOnset(task);
    if (!onset) return { status: 'no transition' };
    const summit = yield* climb(task, onset.ruler, onset.c);
    return yield* narrow(task, GROWING_PEAK, onset.ruler, summit);
  },

  warnings({ theta }: Estimates): string[] {
    if (!(theta > 1)) return [];
    return [
      'the best r2 has theta above 1, so it is a front spreading in the epidemic phase and not ' +
        'the critical point; look at larger c',
    ];
  },
};

/** The largest c at which the epidemic grows, and a ruler fine enough to see the maximum below it. */
function* findOnset(task: SearchTask): Search<{ c: number; ruler: Ruler } | undefined> {
  let ruler = Ruler.within(task.low, task.high, (task.high - task.low) / 8);
  let above = { c: task.high, theta: NaN };
  for (;;) {
    let growing: typeof above | undefined;
    for (let c = above.c; !growing && c > task.low; c = above.c) {
      for (const point of yield* stepDown(task, ruler, c, SCAN_BLOCKS)) {
        if (point.theta > 0) growing ??= point;
        else if (!growing) above = point;
      }
    }
    if (!growing) return undefined;
    const isResolved = growing.c === task.high || growing.theta - above.theta < 2 * THETA_STEP;
    if (isResolved || ruler.spacing < task.tolerance(growing.c)) return { c: growing.c, ruler };
    ruler = ruler.finer();
  }
}

/** Walks to smaller c for as long as r² rises. */
function* climb(task: SearchTask, ruler: Ruler, start: number): Search<number> {
  let best = { c: start, r2: -Infinity };
  while (best.c > task.low) {
    for (const point of yield* stepDown(task, ruler, best.c, WALK_BLOCKS)) {
      if (point.theta > 0 && point.r2 < best.r2) return best.c;
      best = { c: point.c, r2: point.theta > 0 ? point.r2 : -Infinity };
    }
  }
  return best.c;
}

/** The estimates at `from` and the next few marks below it, in falling order. */
function* stepDown(
  task: SearchTask,
  ruler: Ruler,
  from: number,
  blocks: number,
): Search<{ c: number; theta: number; r2: number }[]> {
  const below = ruler.around(from, 2 * STRIDE + 3).filter((c) => c < from);
  const values = [from, ...below.reverse().slice(0, STRIDE)];
  const samples = yield { probes: probesAt(task, values, blocks) };
  return samples.map(({ estimates: { theta, r2 } }, i) => ({ c: values[i], theta, r2 }));
}
