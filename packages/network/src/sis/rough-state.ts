// Guesses the quasi-stationary state of SIS on a network from its parameters alone, for forecasts of cost.
// It is heterogeneous mean-field theory on the expected degrees, with a source that stands for the
// restarts. So one formula holds below, at and above the threshold.
import { cutOff, type GraphParameters, type NetworkParameters, roughSizeOf } from '@episweep/space';
import type { Rules } from './parameters.js';

export interface RoughState {
  readonly infected: number;
  /** The attempts to heal, swap and infect in a unit of time. */
  readonly attempts: number;
}

/** Some nodes of one degree. */
interface Band {
  readonly degree: number;
  readonly nodes: number;
}

// These three were fitted to UCM graphs of 10⁵ nodes, with γ = 2.75 and 3.5.
/** Hubs make infections this much more effective than the theory has it, unless diffusion is biased. */
const GAIN_FROM_HUBS: number = 1.04;
/** The largest hub is infected for this share of the time, times the root of λ²·k/(1 + d). */
const HUB_SHARE: number = 0.6;
/** Without a cut-off, the largest degree is about this many times the one that a single node exceeds. */
const LARGEST_OVER_LAST: number = 1.3;

/** With this power, the pair approximation's loss gives the known thresholds of the ring and the square lattice. */
const LATTICE_POWER: number = 1.7;

/** The logarithm of the force of infection lies between these, and is found to about 0.5%. */
const LOG_FORCES: readonly [number, number] = [-12, 30];
const BISECTIONS: number = 13;

export function roughState(parameters: NetworkParameters & Rules): RoughState {
  const { process, diffusion, lambda, d } = parameters;
  const bands = bandsOf(parameters);
  const ends = bands.reduce((sum, { degree, nodes }) => sum + nodes * degree, 0);
  const squares = bands.reduce((sum, { degree, nodes }) => sum + nodes * degree * degree, 0);
  const bias = diffusion === 'biased' ? d : 0;
  const efficiency =
    bands.length > 2
      ? bias > 0
        ? 1
        : GAIN_FROM_HUBS
      : efficiencyWithoutHubs(parameters, squares / ends);
  // A hub keeps infecting its own neighbours, well below the threshold.
  const hub = process === 'contact' || bands.length === 1 ? 0 : bands[bands.length - 1].degree;
  const hubShare = Math.min(1, HUB_SHARE * lambda * Math.sqrt(hub / (1 + d)));
  const source = 1 + (hubShare * lambda * hub) / (1 + d + lambda);

  // A node's odds of being infected are the force times its exposure. Find the force at which
  // healing balances infection and the source.
  let [low, high] = LOG_FORCES;
  let [infected, tries] = [0, 0];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    const force = Math.exp(middle);
    let infectedEnds = (infected = 0);
    for (const { degree, nodes } of bands) {
      const odds = force * degree * (1 / ends + (bias * degree) / squares);
      const count = (nodes * odds) / (1 + odds);
      infected += count;
      infectedEnds += count * degree;
    }
    tries = lambda * (process === 'contact' ? infected : infectedEnds);
    if (infected > efficiency * tries * (1 - infectedEnds / ends) + source) high = middle;
    else low = middle;
  }
  return { infected, attempts: infected * (1 + d) + tries };
}

/** The share of tries that is not lost on the neighbour from which the infection came. */
function efficiencyWithoutHubs({ network, d }: NetworkParameters & Rules, degree: number): number {
  if (network === 'star') return 0;
  const left = 1 - Math.min(0.5, 1 / degree / (1 + d));
  const isLattice = network === 'square' || network === 'ring';
  return isLattice ? Math.exp(LATTICE_POWER * Math.log(left)) : left;
}

/** The expected degrees, in rising order. */
function bandsOf(parameters: NetworkParameters): Band[] {
  const { nodes: roughNodes, ends } = roughSizeOf(parameters);
  const nodes = Math.max(2, roughNodes);
  const graph = parameters as unknown as GraphParameters;
  const degree = Math.max(1, ends / nodes);
  switch (parameters.network) {
    case 'ucm':
      return powerLaw(nodes, graph.gamma, graph.k_min, cutOff(graph));
    case 'barabasi-albert':
      return powerLaw(nodes, 3, graph.links, nodes);
    case 'star':
      return [
        { degree: 1, nodes: nodes - 1 },
        { degree: nodes - 1, nodes: 1 },
      ];
    case 'erdos-renyi':
      return [-1, 1].map((way) => ({ degree: degree + way * Math.sqrt(degree), nodes: nodes / 2 }));
    default:
      return [{ degree, nodes }];
  }
}

/** Bands of P(k) ~ k^−γ from `least` up to `most`, or to the degree that one node is expected to reach. */
function powerLaw(nodes: number, gamma: number, least: number, most: number): Band[] {
  const last = Math.min(most, least * Math.exp(Math.log(nodes) / (gamma - 1)));
  const bands: Band[] = [];
  let weights = 0;
  for (let first = least; first <= last;) {
    const width = Math.min(Math.ceil(first / 3), Math.floor(last - first) + 1);
    const degree = first + (width - 1) / 2;
    const weight = width * Math.exp(-gamma * Math.log(degree / least));
    bands.push({ degree, nodes: weight });
    weights += weight;
    first += width;
  }
  const counted = bands.map(({ degree, nodes: weight }) => ({
    degree,
    nodes: (weight * nodes) / weights,
  }));
  return last < most ? [...counted, { degree: LARGEST_OVER_LAST * last, nodes: 1 }] : counted;
}
