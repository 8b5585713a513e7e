// Rough scales of an epidemic, from its rates at t = 0. They choose among exact methods, and set the
// sizes of blocks and the lengths of a search's runs. So a change here changes which random numbers
// a run gets, and needs a new version of the models.
import { roughSizeOfSpace } from '@episweep/space';
import { isInSteps } from '../settings.js';
import { reachable } from './infected-stocks.js';
import type { Rates } from './rates.js';

export class Scales {
  readonly nodes: number;
  readonly degree: number;
  /** For each stock, the rate at which an individual leaves it while all its neighbours are in the first. */
  readonly leaving: Float64Array;

  constructor(private readonly rates: Rates) {
    const { nodes, ends } = roughSizeOfSpace(rates.point);
    this.nodes = Math.max(1, nodes);
    this.degree = Math.max(1, ends / nodes);
    this.leaving = new Float64Array(rates.stockCount);
    const values = rates.evaluate(rates.neighbourhood(this.degree), 0);
    for (const { from, index } of rates.allFlows) this.leaving[from] += values[index] || 0;
    for (const { from, mean } of rates.delays) this.leaving[from] += 1 / mean;
  }

  /** The mean time in the infected stocks, or if nobody leaves them, the time that an infection takes. */
  get infectedTime(): number {
    return this.timeIn(this.rates.rules.infected);
  }

  /** The mean time from an individual's infection to its last change of stock. */
  get period(): number {
    const { entryStock = 0, system } = this.rates.rules;
    const flows = system.definition.flows.filter(({ to }) => to > 0);
    return this.timeIn([...reachable([entryStock], flows, 'from', 'to')]);
  }

  /** The rate of infection for each infected neighbour, where half of the neighbours are infected. */
  get transmission(): number {
    const { rates, degree } = this;
    const { flows } = rates.rules.system.definition;
    const byStock = rates.rules.infected.map((stock) => {
      const values = rates.evaluate(rates.neighbourhood(degree, [[stock, degree / 2]]), 0);
      const infections = rates.allFlows.filter(({ flow }) => flows[flow].infection);
      return Math.max(0, ...infections.map(({ index }) => values[index] || 0)) / (degree / 2);
    });
    return Math.max(0, ...byStock);
  }

  /** About how many neighbours one infected individual infects, if all are susceptible. */
  get reproduction(): number {
    const { leaving, transmission, degree, rates } = this;
    const last = rates.rules.infected.at(-1) ?? 0;
    const chance = transmission / (transmission + leaving[last]) || 0;
    return chance * degree * (1 - rates.point.dilution);
  }

  private timeIn(stocks: readonly number[]): number {
    const { leaving, rates } = this;
    const time = stocks.reduce(
      (sum, stock) => sum + (leaving[stock] > 0 ? 1 / leaving[stock] : 0),
      0,
    );
    const rough = time || 1 / (this.transmission * this.degree || 1);
    return isInSteps(rates.point) ? Math.max(rates.point.dt, rough) : rough;
  }
}
