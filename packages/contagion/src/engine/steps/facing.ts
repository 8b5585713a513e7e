// A shortcut for linear rules in steps on a lattice. Each individual faces one of its k neighbours, chosen
// uniformly, and acts as if all k were like that one. For a rate that is linear in the numbers of
// neighbours, this gives each flow exactly its own probability. Whom one faces does not depend on health,
// so many epidemics on one crowd can share it, and none of them has to count neighbours.
import type { Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { PROBABILITY_SLACK } from '../../rules/checks.js';
import { OWN } from '../../rules/forms.js';
import type { Setting } from '../epidemic.js';
import { FIRST, UNSEEN } from '../population.js';
import type { Workspace } from '../workspace.js';
import type { Crowd } from './crowd.js';

/** A probability is held in 31 bits, so a smaller one than this would lose too many digits. */
const LEAST_CHANCE: number = 1e-4;
const CERTAIN: number = 0x80000000;

/** Who faces whom in one step. In these lists an individual has its number plus one, and 0 is the end. */
export class Facings {
  /** By individual plus one: the first of those that face it, and the next that faces the same one as it does. */
  readonly first: Int32Array;
  readonly next: Int32Array;

  constructor(
    private readonly space: Space,
    workspace: Workspace,
  ) {
    this.first = workspace.get('first facing', () => new Int32Array(space.nodes + 1));
    this.next = workspace.get('next facing', () => new Int32Array(space.nodes + 1));
  }

  draw({ occupants, vacant }: Crowd, generator: Xoshiro): void {
    const { space, first, next } = this;
    const { nodes, targets } = space;
    const share = space.largestDegree / 0x100000000;
    first.fill(0);
    for (let site = 0; site < nodes; site++) {
      const other =
        site + targets[space.firstLink(site) + (((generator.int32() >>> 0) * share) | 0)];
      // An empty site goes on the list of entry 0, which is nobody's.
      const faced = (1 + (other ^ occupants[other])) & (vacant[site] - 1);
      const individual = 1 + (site ^ occupants[site]);
      next[individual] = first[faced];
      first[faced] = individual;
    }
  }
}

/**
 * The flows as tables. A "case" is `state * states + faced`, where `faced` is the state of the one who is
 * faced, or 0 for a flow that needs no neighbour.
 */
export interface FacingRules {
  readonly states: number;
  /** By state: 1 if its individuals are listed, because they are infected, change by themselves or change others. */
  readonly isActive: Uint8Array;
  /** By case: 1 if any flow can happen. */
  readonly hasFlows: Uint8Array;
  /** By case: the highest value of 31 random bits that takes a flow, and the state to which the flows lead. */
  readonly thresholds: Int32Array;
  destination(index: number, bits: number): number;
  /** Room for the individuals that face an active one, and the state of that one. */
  readonly exposed: Int32Array;
  readonly faced: Uint8Array;
}

/** Undefined unless each flow either needs no neighbour, or is linear and changes only those who are not active. */
export function facingRulesOf({ rates, space, workspace }: Setting): FacingRules | undefined {
  const { largestDegree: degree } = space;
  const states = FIRST + rates.stockCount;
  const isActive = new Uint8Array(states);
  for (const stock of rates.rules.infected) isActive[FIRST + stock] = 1;
  const cases = new Map<number, { to: number; upTo: number }[]>();
  const values = rates.evaluate(rates.neighbourhood(degree), 0).slice();
  for (const { from, to, terms, onTime } of rates.flows) {
    if (!terms || onTime) return undefined;
    for (const { source, index } of terms.filter(({ index }) => values[index] !== 0)) {
      const chance = values[index] * rates.point.dt * (source === OWN ? 1 : degree);
      const actor = FIRST + (source === OWN ? from : source);
      if (actor === FIRST || !(chance >= LEAST_CHANCE)) return undefined;
      isActive[actor] = 1;
      const key = (FIRST + from) * states + (source === OWN ? 0 : actor);
      const earlier = cases.get(key) ?? [];
      cases.set(key, [...earlier, { to: FIRST + to, upTo: (earlier.at(-1)?.upTo ?? 0) + chance }]);
    }
  }

  const hasFlows = new Uint8Array(states * states);
  const thresholds = new Int32Array(states * states).fill(-1);
  const outcomes = Array.from(hasFlows, (): { to: number; upTo: number }[] => []);
  for (const [key, flows] of cases) {
    const [state, faced] = [Math.floor(key / states), key % states];
    const total = flows[flows.length - 1].upTo;
    if (total > 1 + PROBABILITY_SLACK || (faced !== 0 && isActive[state] === 1)) return undefined;
    for (const index of state === FIRST ? [key, UNSEEN * states + faced] : [key]) {
      hasFlows[index] = 1;
      thresholds[index] = Math.min(CERTAIN, Math.round(total * CERTAIN)) - 1;
      outcomes[index] = flows;
    }
  }
  if (rates.delays.length > 0) return undefined;
  return {
    states,
    isActive,
    hasFlows,
    thresholds,
    destination(index, bits) {
      const flows = outcomes[index];
      let i = 0;
      while (i + 1 < flows.length && bits >= flows[i].upTo * CERTAIN) i++;
      return flows[i].to;
    },
    exposed: workspace.get('facing', () => new Int32Array(space.nodes + 1)),
    faced: workspace.get('faced', () => new Uint8Array(space.nodes + 1)),
  };
}
