// The kinds of generated network, each with its mean degree, the values that it accepts, and its
// generator.
import type { Xoshiro } from '@episweep/model';
import { configurationModel } from './configuration.js';
import * as generators from './generators.js';
import type { Graph } from './graph.js';

/** The parameters of a generated network. Each kind is given only those that it uses. */
export interface GraphParameters {
  readonly nodes: number;
  readonly gamma: number;
  readonly k_min: number;
  readonly k_max?: number;
  readonly degree: number;
  readonly links: number;
  readonly rewiring: number;
}

export interface Conflict {
  readonly key: string;
  readonly cause: string;
}

export interface GraphKind {
  readonly isRandom?: true;
  /** The expected mean degree, for forecasts of cost and for the limit on links. */
  meanDegree(numbers: GraphParameters): number;
  /** Each requirement, as whether it is met, the key to blame, and what that key must be. */
  requirements(
    numbers: GraphParameters,
  ): [met: boolean, key: keyof GraphParameters, requirement: string][];
  build(numbers: GraphParameters, generator: Xoshiro): Graph;
}

/**
 * The largest degree k for P(k) ~ k^−γ. Below γ = 3 it is √nodes by default, because larger hubs
 * would force degree correlations (Catanzaro et al., 2005).
 */
export function cutOff({ nodes, gamma, k_max: given }: GraphParameters): number {
  return given ?? (gamma < 3 ? Math.floor(Math.sqrt(nodes)) : nodes - 1);
}

const belowNodes = ({ nodes }: GraphParameters): string => `below nodes, which is ${nodes}`;

export const GRAPH_KINDS: Readonly<Record<string, GraphKind>> = {
  /** The uncorrelated configuration model. */
  ucm: {
    isRandom: true,
    meanDegree(numbers) {
      let [weights, degrees] = [0, 0];
      for (
        let k = numbers.k_min, step = 1;
        k <= cutOff(numbers);
        k += step, step = Math.ceil(k / 20)
      ) {
        const weight = step * Math.exp(-numbers.gamma * Math.log(k / numbers.k_min));
        [weights, degrees] = [weights + weight, degrees + k * weight];
      }
      return degrees / weights;
    },
    requirements: (numbers) => [
      [cutOff(numbers) < numbers.nodes, 'k_max', belowNodes(numbers)],
      [
        numbers.k_min <= cutOff(numbers),
        'k_min',
        `at most the largest degree, which is ${cutOff(numbers)} here (see k_max)`,
      ],
      [
        numbers.k_min < cutOff(numbers) || (numbers.k_min * numbers.nodes) % 2 === 0,
        'nodes',
        `even when every degree is ${numbers.k_min}`,
      ],
    ],
    build: (numbers, generator) =>
      configurationModel(
        generators.powerLawDegrees(
          numbers.nodes,
          numbers.gamma,
          numbers.k_min,
          cutOff(numbers),
          generator,
        ),
        generator,
      ),
  },
  'erdos-renyi': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (numbers) => [
      [
        numbers.degree <= numbers.nodes - 1,
        'degree',
        `at most nodes - 1, which is ${numbers.nodes - 1}`,
      ],
    ],
    build: ({ nodes, degree }, generator) => generators.erdosRenyi(nodes, degree, generator),
  },
  'barabasi-albert': {
    isRandom: true,
    meanDegree: ({ links }) => 2 * links,
    requirements: (numbers) => [[numbers.links < numbers.nodes, 'links', belowNodes(numbers)]],
    build: ({ nodes, links }, generator) => generators.barabasiAlbert(nodes, links, generator),
  },
  'watts-strogatz': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (numbers) => [
      [numbers.degree > 0 && numbers.degree % 2 === 0, 'degree', 'an even number above 0'],
      [numbers.degree < numbers.nodes, 'degree', belowNodes(numbers)],
    ],
    build: ({ nodes, degree, rewiring }, generator) =>
      generators.wattsStrogatz(nodes, degree, rewiring, generator),
  },
  'random-regular': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (numbers) => [
      [numbers.degree > 0 && Number.isInteger(numbers.degree), 'degree', 'a whole number above 0'],
      [numbers.degree < numbers.nodes, 'degree', belowNodes(numbers)],
      [(numbers.degree * numbers.nodes) % 2 === 0, 'nodes', 'even when degree is odd'],
    ],
    build: ({ nodes, degree }, generator) => generators.randomRegular(nodes, degree, generator),
  },
  star: {
    meanDegree: () => 2,
    requirements: () => [],
    build: ({ nodes }) => generators.star(nodes),
  },
  complete: {
    meanDegree: ({ nodes }) => nodes - 1,
    requirements: () => [],
    build: ({ nodes }) => generators.complete(nodes),
  },
  ring: {
    meanDegree: () => 2,
    requirements: ({ nodes }) => [[nodes >= 3, 'nodes', 'at least 3']],
    build: ({ nodes }, generator) => generators.wattsStrogatz(nodes, 2, 0, generator),
  },
  square: {
    meanDegree: () => 4,
    requirements: ({ nodes }) => [
      [
        nodes >= 9 && Number.isInteger(Math.sqrt(nodes)),
        'nodes',
        'the square of a whole number from 3 up',
      ],
    ],
    build: ({ nodes }) => generators.square(nodes),
  },
};
