// Gives an individual's rates from the numbers of its neighbours, and remembers them where the
// neighbourhoods are few. Only the stocks that the flows use are counted, each in a "slot".
import type { Space } from '@episweep/space';
import type { LocalFlow } from '../rules/local-rules.js';
import type { Rates } from '../rules/rates.js';
import { FIRST, UNSEEN } from './population.js';

/** The most rates that are remembered. */
const MOST_ENTRIES: number = 1 << 21;

export class RateTable {
  /** The stock in each slot. */
  readonly stocks: readonly number[];
  /** By state: its slot, or −1. An unseen node counts as in the first stock. */
  readonly slotOf: Int16Array;
  /** The caller writes a neighbourhood here, by slot, with weights times their scale. */
  readonly counts: Float64Array;
  /** The flows out of a state are those from `firstFlow[state]` up to `firstFlow[state + 1]`. */
  readonly flows: readonly LocalFlow[];
  readonly firstFlow: Int32Array;
  /** The number of neighbourhoods that have a key. 0 if there are too many to remember. */
  readonly keys: number;
  readonly onTime: boolean;
  /** For each key, a row with the running sums of the rates out of each state. */
  private readonly sums: Float64Array;
  /** For each key and state: 1 plus the time for which `sums` was filled, or 0. */
  private readonly filledAt: Float64Array;
  private readonly destinations: Uint8Array;
  private readonly usesDegree: boolean;
  /** The number of values that a slot can have. */
  private readonly radix: number;
  private readonly neighbourhood: Float64Array;

  constructor(
    private readonly rates: Rates,
    private readonly space: Space,
    flows: readonly LocalFlow[],
  ) {
    const states = FIRST + rates.stockCount;
    this.flows = flows.toSorted((a, b) => a.from - b.from);
    this.firstFlow = new Int32Array(states + 1).map(
      (_, state) => flows.filter(({ from }) => FIRST + from < state).length,
    );
    this.destinations = Uint8Array.from(this.flows, ({ to }) => FIRST + to);
    this.stocks = [...new Set(flows.flatMap(({ stocks }) => stocks))].sort((a, b) => a - b);
    this.slotOf = new Int16Array(states).map((_, state) =>
      this.stocks.indexOf(state === UNSEEN ? 0 : state - FIRST),
    );
    this.counts = new Float64Array(this.stocks.length);
    this.neighbourhood = new Float64Array(rates.stockCount + 1);
    this.onTime = flows.some(({ onTime }) => onTime);
    this.usesDegree = !space.isRegular && flows.some(({ usesDegree }) => usesDegree);

    const radix = 1 + (space.weights?.largestStrength ?? space.largestDegree);
    const keys = this.stocks.reduce(
      (n) => n * radix,
      this.usesDegree ? space.largestDegree + 1 : 1,
    );
    this.keys = keys * Math.max(states, flows.length) <= MOST_ENTRIES ? keys : 0;
    this.radix = this.keys > 0 ? radix | 0 : 0;
    this.sums = new Float64Array(Math.max(1, this.keys) * flows.length);
    this.filledAt = new Float64Array(this.keys * states);
  }

  /** The key of the neighbourhood in `counts`, which is that of this node. */
  keyOf(node: number): number {
    const { counts, radix } = this;
    if (radix === 0) return 0;
    let key = this.usesDegree ? this.space.neighbourCount(node) : 0;
    for (let slot = 0; slot < counts.length; slot++) key = (key * radix + (counts[slot] | 0)) | 0;
    return key;
  }

  /** The neighbourhood in `counts`, as `Rates` takes it. */
  neighbourhoodOf(node: number): Float64Array {
    const { neighbourhood, stocks, counts, space } = this;
    const scale = space.weights?.scale ?? 1;
    for (let slot = 0; slot < counts.length; slot++)
      neighbourhood[stocks[slot]] = counts[slot] / scale;
    neighbourhood[neighbourhood.length - 1] = space.neighbourCount(node);
    return neighbourhood;
  }

  /** The total rate out of a state that has flows, for the neighbourhood in `counts` with this key. */
  totalRate(state: number, node: number, key: number, time: number): number {
    const entry = key * this.slotOf.length + state;
    const stamp = this.onTime ? 1 + time : 1;
    if (this.keys === 0 || this.filledAt[entry] !== stamp) {
      this.fill(state, node, key, time);
      if (this.keys > 0) this.filledAt[entry] = stamp;
    }
    return this.sums[key * this.flows.length + this.firstFlow[state + 1] - 1];
  }

  /** After `totalRate`: the state to which the flows lead, for a `mark` that is uniform below that rate. */
  destination(state: number, key: number, mark: number): number {
    const row = key * this.flows.length;
    const last = this.firstFlow[state + 1] - 1;
    let flow = this.firstFlow[state];
    while (flow < last && mark >= this.sums[row + flow]) flow++;
    return this.destinations[flow];
  }

  private fill(state: number, node: number, key: number, time: number): void {
    const { rates, flows, firstFlow } = this;
    const neighbourhood = this.neighbourhoodOf(node);
    const values = rates.evaluate(neighbourhood, time);
    for (let i = firstFlow[state], sum = 0; i < firstFlow[state + 1]; i++) {
      sum += rates.checked(flows[i], values[flows[i].index], neighbourhood, time);
      this.sums[key * flows.length + i] = sum;
    }
  }
}
