// Turns non-linear flows into attempts, for the kernel. Say that a flow has the rate f(n) for n neighbours
// in I, with f(0) = 0, and that b is the largest f(n)/n. Each individual in I then tries each link at the
// rate b, and succeeds with the chance f(n)/(b·n). That gives exactly f(n), and neighbours need be counted
// only when an attempt has found its target.
import type { Space } from '@episweep/space';
import type { LocalFlow } from '../../rules/local-rules.js';
import type { Rates } from '../../rules/rates.js';
import { Scales } from '../../rules/scales.js';
import { FIRST } from '../population.js';
import { type Attempt, type Methods, MOST_TRIES } from './attempts.js';

/** The kernel has chances for this many neighbours. */
const MOST_NEIGHBOURS: number = 64;

/** A smaller chance would waste most attempts, and the kernel holds a chance to only seven decimals. */
const LEAST_CHANCE: number = 0.01;

/** The same methods, with attempts in place of each counted flow that suits them. */
export function thinned({ attempts, counted }: Methods, rates: Rates, space: Space): Methods {
  const made = counted.map((flow) => attemptFor(flow, rates, space));
  return {
    attempts: [...attempts, ...made.flatMap((one) => one ?? [])].sort((a, b) => a.actor - b.actor),
    counted: counted.filter((_, i) => !made[i]),
  };
}

function attemptFor(flow: LocalFlow, rates: Rates, space: Space): Attempt | undefined {
  const { largestDegree } = space;
  const [source, ...others] = flow.stocks;
  if (!(source > 0) || others.length > 0 || flow.onTime || largestDegree > MOST_NEIGHBOURS)
    return undefined;
  if (flow.usesDegree && !space.isRegular) return undefined;
  const [alone, ...perNeighbour] = Array.from({ length: largestDegree + 1 }, (_, count) => {
    const neighbourhood = rates.neighbourhood(largestDegree, [[source, count]]);
    return rates.evaluate(neighbourhood, 0)[flow.index] / Math.max(1, count);
  });
  const rate = Math.max(...perNeighbour);
  const chances = perNeighbour.map((each) => each / rate);
  const tries = rate * Math.min(rates.end, 1 / new Scales(rates).leaving[source]);
  const suits = chances.every((chance) => chance === 0 || chance >= LEAST_CHANCE);
  if (alone !== 0 || !suits || !(rate > 0 && tries <= MOST_TRIES)) return undefined;
  const [actor, from, to] = [source, flow.from, flow.to].map((stock) => FIRST + stock);
  return { kind: 'link', actor, from, to, rate, chances: [0, ...chances] };
}
