import type { Xoshiro } from '@episweep/model';
import { wire } from './configuration.js';
import * as generators from './generators.js';
import type { Graph } from './graph.js';

/** The numbers that a generated network may have. Each kind is given only its own. */
export interface Shape {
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

export interface Kind {
  readonly isRandom?: true;
  /** Expected, for forecasts and limits. */
  meanDegree(shape: Shape): number;
  /** Each requirement, as whether it is met, the key to blame, and what that key must be. */
  needs(shape: Shape): [met: boolean, key: keyof Shape, requirement: string][];
  build(shape: Shape, generator: Xoshiro): Graph;
}

/** Below γ = 3, larger hubs could not avoid degree correlations (Catanzaro et al., 2005). */
export function cutOff({ nodes, gamma, k_max: given }: Shape): number {
  return given ?? (gamma < 3 ? Math.floor(Math.sqrt(nodes)) : nodes - 1);
}

const belowNodes = ({ nodes }: Shape): string => `below nodes, which is ${nodes}`;

export const KINDS: Readonly<Record<string, Kind>> = {
  ucm: {
    isRandom: true,
    meanDegree(shape) {
      let [weights, degrees] = [0, 0];
      for (let k = shape.k_min, step = 1; k <= cutOff(shape); k += step, step = Math.ceil(k / 20)) {
        const weight = step * Math.exp(-shape.gamma * Math.log(k / shape.k_min));
        [weights, degrees] = [weights + weight, degrees + k * weight];
      }
      return degrees / weights;
    },
    needs: (shape) => [
      [cutOff(shape) < shape.nodes, 'k_max', belowNodes(shape)],
      [
        shape.k_min <= cutOff(shape),
        'k_min',
        `at most the largest degree, which is ${cutOff(shape)} here (see k_max)`,
      ],
      [
        shape.k_min < cutOff(shape) || (shape.k_min * shape.nodes) % 2 === 0,
        'nodes',
        `even when every degree is ${shape.k_min}`,
      ],
    ],
    build: (shape, generator) =>
      wire(
        generators.powerLawDegrees(shape.nodes, shape.gamma, shape.k_min, cutOff(shape), generator),
        generator,
      ),
  },
  'erdos-renyi': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    needs: (shape) => [
      [shape.degree <= shape.nodes - 1, 'degree', `at most nodes - 1, which is ${shape.nodes - 1}`],
    ],
    build: ({ nodes, degree }, generator) => generators.erdosRenyi(nodes, degree, generator),
  },
  'barabasi-albert': {
    isRandom: true,
    meanDegree: ({ links }) => 2 * links,
    needs: (shape) => [[shape.links < shape.nodes, 'links', belowNodes(shape)]],
    build: ({ nodes, links }, generator) => generators.barabasiAlbert(nodes, links, generator),
  },
  'watts-strogatz': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    needs: (shape) => [
      [shape.degree > 0 && shape.degree % 2 === 0, 'degree', 'an even number above 0'],
      [shape.degree < shape.nodes, 'degree', belowNodes(shape)],
    ],
    build: ({ nodes, degree, rewiring }, generator) =>
      generators.wattsStrogatz(nodes, degree, rewiring, generator),
  },
  'random-regular': {
    isRandom: true,
    meanDegree: ({ degree }) => degree,
    needs: (shape) => [
      [shape.degree > 0 && Number.isInteger(shape.degree), 'degree', 'a whole number above 0'],
      [shape.degree < shape.nodes, 'degree', belowNodes(shape)],
      [(shape.degree * shape.nodes) % 2 === 0, 'nodes', 'even when degree is odd'],
    ],
    build: ({ nodes, degree }, generator) => generators.randomRegular(nodes, degree, generator),
  },
  star: { meanDegree: () => 2, needs: () => [], build: ({ nodes }) => generators.star(nodes) },
  complete: {
    meanDegree: ({ nodes }) => nodes - 1,
    needs: () => [],
    build: ({ nodes }) => generators.complete(nodes),
  },
  ring: {
    meanDegree: () => 2,
    needs: ({ nodes }) => [[nodes >= 3, 'nodes', 'at least 3']],
    build: ({ nodes }, generator) => generators.wattsStrogatz(nodes, 2, 0, generator),
  },
  square: {
    meanDegree: () => 4,
    needs: ({ nodes }) => [
      [
        nodes >= 9 && Number.isInteger(Math.sqrt(nodes)),
        'nodes',
        'the square of a whole number from 3 up',
      ],
    ],
    build: ({ nodes }) => generators.square(nodes),
  },
};
