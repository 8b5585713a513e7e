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
  meanDegree(parameters: GraphParameters): number;
  /** Each requirement, as whether it is met, the key to blame, and what that key must be. */
  requirements(
    parameters: GraphParameters,
  ): [met: boolean, key: keyof GraphParameters, requirement: string][];
  build(parameters: GraphParameters, generator: Xoshiro): Graph;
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
    meanDegree(parameters) {
      // The sum over k takes steps of about 5%, which is close enough for a forecast.
      let [weights, degrees] = [0, 0];
      for (
        let k = parameters.k_min, step = 1;
        k <= cutOff(parameters);
        k += step, step = Math.ceil(k / 20)
      ) {
        const weight = step * Math.exp(-parameters.gamma * Math.log(k / parameters.k_min));
        [weights, degrees] = [weights + weight, degrees + k * weight];
      }
      return degrees / weights;
    },
    requirements: (parameters) => [
      [cutOff(parameters) < parameters.nodes, 'k_max', belowNodes(parameters)],
      [
        parameters.k_min <= cutOff(parameters),
        'k_min',
        `at most the largest degree, which is ${cutOff(parameters)} here (see k_max)`,
      ],
      [
        parameters.k_min < cutOff(parameters) || (parameters.k_min * parameters.nodes) % 2 === 0,
        'nodes',
        `even when every degree is ${parameters.k_min}`,
      ],
    ],
    build: (parameters, generator) =>
      configurationModel(
        generators.powerLawDegrees(
          parameters.nodes,
          parameters.gamma,
          parameters.k_min,
          cutOff(parameters),
          generator,
        ),
        generator,
      ),
  },
  'erdos-renyi': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (parameters) => [
      [
        parameters.degree <= parameters.nodes - 1,
        'degree',
        `at most nodes - 1, which is ${parameters.nodes - 1}`,
      ],
    ],
    build: ({ nodes, degree }, generator) => generators.erdosRenyi(nodes, degree, generator),
  },
  'barabasi-albert': {
    isRandom: true,
    meanDegree: ({ links }) => 2 * links,
    requirements: (parameters) => [
      [parameters.links < parameters.nodes, 'links', belowNodes(parameters)],
    ],
    build: ({ nodes, links }, generator) => generators.barabasiAlbert(nodes, links, generator),
  },
  'watts-strogatz': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (parameters) => [
      [parameters.degree > 0 && parameters.degree % 2 === 0, 'degree', 'an even number above 0'],
      [parameters.degree < parameters.nodes, 'degree', belowNodes(parameters)],
    ],
    build: ({ nodes, degree, rewiring }, generator) =>
      generators.wattsStrogatz(nodes, degree, rewiring, generator),
  },
  'random-regular': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    requirements: (parameters) => [
      [
        parameters.degree > 0 && Number.isInteger(parameters.degree),
        'degree',
        'a whole number above 0',
      ],
      [parameters.degree < parameters.nodes, 'degree', belowNodes(parameters)],
      [(parameters.degree * parameters.nodes) % 2 === 0, 'nodes', 'even when degree is odd'],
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
