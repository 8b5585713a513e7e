import type { Equations } from '../equations.js';

/** How each stock's rate of change depends on each stock. */
export class Jacobian {
  /** Row after row. Row i holds the derivatives of the change of stock i. */
  readonly entries: Float64Array;
  /** For each stock, the rate at which a deviation of it alone dies out, or 0. */
  readonly decayRates: Float64Array;

  constructor(private readonly equations: Equations) {
    const count = equations.stocks.length;
    this.entries = new Float64Array(count * count);
    this.decayRates = new Float64Array(count);
  }

  /** A derivative that is not finite, as that of √x at 0, counts as 0. */
  compute(stocks: Float64Array, t: number): void {
    const { entries } = this;
    const { derivatives, parameters, system } = this.equations;
    const { flows } = system.definition;
    const count = stocks.length;
    derivatives.moveTo(parameters, stocks, t);
    entries.fill(0);
    for (let stock = 0; stock < count; stock++) {
      const slopes = derivatives.by(stock);
      for (let flow = 0; flow < flows.length; flow++) {
        if (slopes[flow] === 0 || !Number.isFinite(slopes[flow])) continue;
        const { from, to } = flows[flow];
        if (to >= 0) entries[to * count + stock] += slopes[flow];
        if (from >= 0) entries[from * count + stock] -= slopes[flow];
      }
      this.decayRates[stock] = Math.max(0, -entries[stock * count + stock]);
    }
  }
}
