// Turns non-linear flows into attempts, for the kernel. Say that a flow has the rate f(n) for n neighbours
// in I, with f(0) = 0, and that b is the largest f(n)/n. Each individual in I then tries each link at the
// rate b, and succeeds with the chance f(n)/(b·n). That gives exactly f(n), and a change of a count
// moves no node from one list to another.
import type { Space } from '@episweep/space';
import type { LocalFlow } from '../../rules/local-rules.js';
import type { Rates } from '../../rules/rates.js';
import { Scales } from '../../rules/scales.js';
import { FIRST } from '../population.js';
import { type Attempt, type Methods, MOST_TRIES } from './attempts.js';

/** The kernel counts in 16 bits. */
const MOST_NEIGHBOURS: number = 0xffff;

/** The same methods, with attempts in place of the counted flows if all suit them and count one stock. */
export function thinned(methods: Methods, rates: Rates, space: Space): Methods {
  const { attempts, counted, classes } = methods;
  if (classes.hasWeights || new Set(counted.flatMap(({ stocks }) => stocks)).size !== 1)
    return methods;
  const made = counted.flatMap((flow) => attemptFor(flow, rates, space) ?? []);
  if (made.length < counted.length) return methods;
  return {
    ...methods,
    attempts: [...attempts, ...made].sort((a, b) => a.actor - b.actor),
    counted: [],
  };
}

function attemptFor(flow: LocalFlow, rates: Rates, space: Space): Attempt | undefined {
  const { largestDegree } = space;
  const [source] = flow.stocks;
  if (!(source > 0) || flow.onTime || largestDegree > MOST_NEIGHBOURS) return undefined;
  if (flow.usesDegree && !space.isRegular) return undefined;
  const neighbourhood = rates.neighbourhood(largestDegree);
  const perNeighbour = new Float64Array(largestDegree + 1).map((_, count) => {
    neighbourhood[source] = count;
    return rates.evaluate(neighbourhood, 0)[flow.index] / Math.max(1, count);
  });
  const rate = perNeighbour.reduce((most, each) => Math.max(most, each));
  const tries = rate * Math.min(rates.end, 1 / new Scales(rates).leaving[source]);
  const suits = perNeighbour[0] === 0 && perNeighbour.every((each) => each >= 0);
  if (!suits || !(rate > 0 && tries <= MOST_TRIES)) return undefined;
  const [actor, from, to] = [source, flow.from, flow.to].map((stock) => FIRST + stock);
  return { kind: 'link', actor, from, to, rate, chances: perNeighbour.map((each) => each / rate) };
}
