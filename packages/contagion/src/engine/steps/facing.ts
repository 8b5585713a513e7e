// A shortcut for linear rules in steps on a lattice. Each individual faces one of its k neighbours, chosen
// uniformly, and acts as if all k were like that one. For a rate that is linear in the numbers of
// neighbours, this gives each flow exactly its own probability. Whom one faces does not depend on health,
// so many epidemics on one crowd can share it, and none of them has to count neighbours.
import { PROBABILITY_SLACK } from '../../rules/checks.js';
import { type Exit, simpleFlowsOf, totalOf } from '../../rules/simple-flows.js';
import type { Setting } from '../epidemic.js';
import { FIRST } from '../population.js';

/** A probability is held in 31 bits, so a smaller one than this would lose too many digits. */
const LEAST_CHANCE: number = 1e-4;
const CERTAIN: number = 0x80000000;

/** A state shares 31 bits with an individual of the largest lattice. */
export const STATE_BITS: number = 5;
export const STATE_MASK: number = (1 << STATE_BITS) - 1;

/** For each state, some flows of which at most one is taken. */
class Outcomes {
  /** Each state has so many entries. For each: the highest random value that takes it or an earlier one, and its state. */
  private readonly width: number;
  private readonly thresholds: Int32Array;
  private readonly states: Uint8Array;

  /** `otherwise` gives the outcome if no flow is taken. */
  constructor(flows: readonly (readonly Exit[])[], otherwise: (state: number) => number) {
    const width = (this.width = 1 + Math.max(1, ...flows.map(({ length }) => length)));
    this.thresholds = new Int32Array(flows.length * width).fill(CERTAIN - 1);
    this.states = new Uint8Array(flows.length * width).map((_, i) =>
      otherwise(Math.floor(i / width)),
    );
    flows.forEach((some, state) =>
      some.forEach(({ to, upTo }, i) => {
        this.thresholds[state * width + i] = Math.min(CERTAIN, Math.round(upTo * CERTAIN)) - 1;
        this.states[state * width + i] = to;
      }),
    );
  }

  /** `bits` are 31 random bits. */
  outcome(state: number, bits: number): number {
    const { width, thresholds } = this;
    let entry = Math.imul(state, width);
    entry += (thresholds[entry] - bits) >>> 31;
    for (let i = 2; i < width; i++) entry += (thresholds[entry] - bits) >>> 31;
    return this.states[entry];
  }
}

export interface FacingRules {
  readonly dt: number;
  /** By state: 1 if it is infected, if it changes those who face it, and if it does either or changes by itself. */
  readonly isInfected: Uint8Array;
  readonly isSource: Uint8Array;
  readonly isActive: Uint8Array;
  /** What becomes of an individual in the first stock by the state that it faces, and of any other by its own state. */
  readonly byFaced: Outcomes;
  readonly byOwn: Outcomes;
  /** Whether any flow leads back to the first stock. */
  readonly returns: boolean;
  /** Room for the individuals that face an active one. */
  readonly exposed: Int32Array;
}

/** Undefined unless the flows are simple, and their probabilities suit the tables. */
export function facingRulesOf({ rates, space, workspace }: Setting): FacingRules | undefined {
  const states = FIRST + rates.stockCount;
  const flows = simpleFlowsOf(rates, space.largestDegree);
  if (!flows || states > 1 << STATE_BITS) return undefined;
  // The same by state, and as probabilities.
  const [faced, own] = [flows.caused, flows.own].map((byStock) =>
    Array.from({ length: states }, (_, state) =>
      (byStock[state - FIRST] ?? []).map(({ to, upTo }) => ({
        to: FIRST + to,
        upTo: upTo * rates.point.dt,
      })),
    ),
  );
  const suits = (exits: readonly Exit[]): boolean =>
    totalOf(exits) <= 1 + PROBABILITY_SLACK &&
    exits.every(({ upTo }, i) => upTo - totalOf(exits.slice(0, i)) >= LEAST_CHANCE);
  if (![...faced, ...own].every(suits)) return undefined;

  const flags = (test: (state: number) => boolean): Uint8Array =>
    new Uint8Array(states).map((_, state) => Number(test(state)));
  const isInfected = flags((state) => rates.rules.infected.includes(state - FIRST));
  return {
    dt: rates.point.dt,
    isInfected,
    isSource: flags((state) => faced[state].length > 0),
    isActive: flags((state) => isInfected[state] + faced[state].length + own[state].length > 0),
    byFaced: new Outcomes(faced, () => FIRST),
    byOwn: new Outcomes(own, (state) => state),
    returns: rates.flows.some(({ to }) => to === 0),
    exposed: workspace.get('facing', () => new Int32Array(space.nodes + 1)),
  };
}
