import { Equations, type System } from '@episweep/language';
import { rk45 } from './rk45.js';
import type { Settings } from './settings.js';
import { stoppingAt } from './stops.js';
import type { NearZero } from './troughs.js';

/** A hundredth of an individual has most likely died out, and does not start another wave. */
const DYING_OUT: NearZero = { limit: 0.01, replacement: 0, followedSize: 1, followedShare: 0 };

/** Only the order of magnitude matters. */
const TOLERANCE: number = 1e-4;

/** Forecasts the events that a random run has ahead of it, by solving the same flows as equations. */
export class Forecast {
  private counting: Equations | undefined;

  constructor(private readonly equations: Equations) {}

  /** Whether the run ends within this many events, from the present stocks at time t. */
  endsWithin(events: number, t: number, { duration }: Settings, stops: Float64Array): boolean {
    const counting = (this.counting ??= new Equations(withEventCount(this.equations.system)));
    counting.parameters.set(this.equations.parameters);
    counting.stocks.set([...this.equations.stocks, 0]);
    const settings = { duration, dt: duration, tolerance: TOLERANCE, clamp: true };
    const advance = stoppingAt(stops, rk45(counting, settings, DYING_OUT), settings);
    // In spans that double, so that a forecast of far too many ends early.
    for (let from = t, span = 1e-9 * duration; from < duration; span *= 2) {
      if (!advance(from, (from = Math.min(duration, from + span)))) return false;
      if (counting.stocks[counting.stocks.length - 1] > events) return false;
    }
    return true;
  }
}

/** The system with one more stock, which counts the events. A flow out of an empty stock has none. */
function withEventCount(system: System): System {
  const tape = system.tape.copy();
  const [zero, one] = [tape.number(0), tape.number(1)];
  const occupied = (stock: number): number =>
    stock < 0 ? one : tape.apply('min', one, tape.apply('max', zero, system.stocks[stock]));
  const events = system.definition.flows.reduce((sum, { from, to }, flow) => {
    const rate = system.rates[flow];
    const isBackward = tape.apply('less', rate, zero);
    const share = tape.apply('choose', isBackward, occupied(to), occupied(from));
    return tape.apply('add', sum, tape.apply('multiply', tape.apply('abs', rate), share));
  }, zero);
  return {
    ...system,
    tape,
    stocks: [...system.stocks, tape.input('stock')],
    initial: [...system.initial, zero],
    changes: [...system.changes, events],
  };
}
