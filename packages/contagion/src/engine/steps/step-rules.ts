// What the epidemics of one point have in common when they run in steps.
import { Delays } from '../delays.js';
import type { Setting } from '../epidemic.js';
import { FIRST, UNSEEN } from '../population.js';
import { RateTable } from '../rate-table.js';

/** The bits of a state's role. */
export const RESTLESS: number = 1; // It can change without any source near it.
export const SOURCE: number = 2; // It can make a neighbour change.
export const TARGET: number = 4; // A source can make it change.
export const HAS_RATES: number = 8;
export const COUNTS_NEIGHBOURS: number = 16;
export const INFECTED: number = 32;

/** Individuals with any of these roles are listed, and looked at in each step. */
export const ACTIVE: number = RESTLESS | SOURCE | INFECTED;

export class StepRules {
  readonly table: RateTable;
  readonly delays: Delays;
  /** By state. */
  readonly roles: Uint8Array;
  /** Whether the rates use only the number of sources, so that no neighbours need be counted again. */
  readonly needsOnlySources: boolean;
  /**
   * Where the rates depend on nothing else: for each number of sources and each state, a value of 31 random
   * bits above which an individual surely stays. It is the highest value until the rate has been met.
   */
  readonly limits: Int32Array | undefined;
  /** By individual: the sources next to it. All are 0 between steps. */
  readonly hits: Int32Array;
  /** The individuals that have been hit in this step. */
  readonly exposed: Int32Array;

  constructor({ rates, space, generator, workspace }: Setting) {
    this.table = new RateTable(rates, space, rates.flows);
    this.delays = new Delays(rates.delays, rates.stockCount, generator);
    const roles = (this.roles = new Uint8Array(FIRST + rates.stockCount));
    for (const flow of rates.flows) {
      const triggers = rates.triggersOf(flow);
      roles[FIRST + flow.from] |=
        HAS_RATES |
        (triggers ? TARGET : RESTLESS) |
        (flow.stocks.length > 0 ? COUNTS_NEIGHBOURS : 0);
      for (const stock of triggers ?? []) roles[FIRST + stock] |= SOURCE;
    }
    for (const { from } of rates.delays) roles[FIRST + from] |= RESTLESS;
    for (const stock of rates.rules.infected) roles[FIRST + stock] |= INFECTED;
    roles[UNSEEN] = roles[FIRST];

    const [counted, ...others] = this.table.stocks;
    const isHitWherever = (role: number): boolean =>
      !(role & COUNTS_NEIGHBOURS) || (role & TARGET) > 0;
    this.needsOnlySources =
      !space.weights &&
      others.length === 0 &&
      (roles[FIRST + counted] & SOURCE) > 0 &&
      roles.every(isHitWherever);
    const isFixed =
      this.needsOnlySources &&
      rates.flows.every((flow) => !flow.onTime && (space.isRegular || !flow.usesDegree));
    if (isFixed)
      this.limits = new Int32Array((space.largestDegree + 1) * roles.length).fill(0x7fffffff);
    this.hits = workspace.get('hits', () => new Int32Array(space.nodes));
    this.exposed = workspace.get('exposed', () => new Int32Array(space.nodes + 1));
  }
}
