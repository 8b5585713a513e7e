import type { System } from '@episweep/language';
import { hasTestOfEquality } from '../events/checks.js';
import type { Events } from '../events/events.js';
import { Watch } from '../events/watch.js';
import { Pace } from './adaptive/pace.js';
import { adaptiveSteps } from './adaptive/steps.js';
import { Equations } from './equations.js';
import type { Settings } from './settings.js';
import { stoppingAt } from './stops.js';
import type { SmallStockRule } from './troughs.js';

/** A hundredth of an individual has most likely died out, and does not start another wave. */
const DYING_OUT: SmallStockRule = {
  limit: 0.01,
  replacement: 0,
  followedSize: 1,
  followedShare: 0,
};

/**
 * The tolerance of the forecast is loose, because only the order of magnitude of the count matters.
 */
const TOLERANCE: number = 1e-4;

/** Forecasts the events that a random run has ahead of it, by solving the same flows as equations. */
export class EventForecast {
  private counting: Equations | undefined;

  constructor(private readonly equations: Equations) {}

  /**
   * Whether the run may end within this many events, from the present stocks at time t. `rules` are the
   * definition's own events, which the forecast fires too. Where equations cannot, as for I == 0, the run always may.
   */
  endsWithin(
    events: number,
    t: number,
    { duration }: Settings,
    stops: Float64Array,
    rules?: Events,
  ): boolean {
    if (hasTestOfEquality(this.equations.system, true)) return true;
    const counting = (this.counting ??= new Equations(withEventCount(this.equations.system)));
    counting.parameters.set(this.equations.parameters);
    counting.stocks.set([...this.equations.stocks, 0]);
    const settings = {
      solver: 'rk45',
      duration,
      dt: duration,
      tolerance: TOLERANCE,
      clamp: true,
      record_every: 0,
    } as const;
    const watch = new Watch(counting, []);
    watch.start(settings);
    if (rules) watch.events.takeOver(rules, t);
    const pace = new Pace(counting, settings);
    const steps = adaptiveSteps(counting, settings, DYING_OUT, { watch, pace });
    const advance = stoppingAt(stops, watch.stoppingAtEvents(steps), settings);
    // The forecast advances in spans that double, so that it ends early where the events are far
    // too many.
    for (let from = t, span = 1e-9 * duration; from < duration; span *= 2) {
      const to = Math.min(duration, from + span);
      // A rule that switches without end in equations does not among individuals.
      if (!advance(from, to)) return Boolean(watch.events.endless ?? pace.chattersAt);
      from = to;
      if (counting.stocks[counting.stocks.length - 1] > events) return false;
    }
    return true;
  }
}

/**
 * The system with one more stock, which counts the events. A flow out of an empty stock makes no
 * events.
 */
function withEventCount(system: System): System {
  const calculation = system.calculation.copy();
  const [zero, one] = [calculation.number(0), calculation.number(1)];
  const occupied = (stock: number): number =>
    stock < 0
      ? one
      : calculation.apply('min', one, calculation.apply('max', zero, system.stocks[stock]));
  const events = system.definition.flows.reduce((sum, { from, to }, flow) => {
    const rate = system.rates[flow];
    const isBackward = calculation.apply('less', rate, zero);
    const share = calculation.apply('choose', isBackward, occupied(to), occupied(from));
    return calculation.apply(
      'add',
      sum,
      calculation.apply('multiply', calculation.apply('abs', rate), share),
    );
  }, zero);
  return {
    ...system,
    calculation,
    variables: [],
    stocks: [...system.stocks, calculation.input('stock')],
    initial: [...system.initial, zero],
    changes: [...system.changes, events],
  };
}
