// The parameters with which a campaign chooses a lattice or a network, for models that run on either.
import type { ChoiceParameter, Parameter, Values } from '@episweep/model';
import { LINK_PARAMETERS } from '../file/options.js';
import type { Conflict } from '../graph/kinds.js';
import { MAX_NODES } from '../graph/graph.js';
import {
  checkNetwork,
  NETWORK_PARAMETERS,
  type NetworkParameters,
  roughSizeOf,
} from '../graph/network.js';
import { Lattice, LATTICES } from '../lattice/periodic.js';
import { MAX_SIZE } from '../lattice/square.js';

export type SpaceParameters = { readonly network: string } & Values;

const NETWORKS: readonly string[] = NETWORK_PARAMETERS.network.choices.filter(
  (name) => !LATTICES.includes(name),
);

/** No lattice has more sites than the largest square one. */
const LARGEST_CUBE: number = Math.floor(Math.cbrt(MAX_SIZE * MAX_SIZE));

const { path, nodes, gamma, ...otherNetworkParameters } = NETWORK_PARAMETERS;
const network: ChoiceParameter = {
  ...NETWORK_PARAMETERS.network,
  description: 'Kind of network or lattice',
  choices: [...NETWORKS, ...LATTICES],
};

export const SPACE_PARAMETERS: Readonly<{ network: ChoiceParameter } & Record<string, Parameter>> =
  {
    network,
    size: {
      type: 'integer',
      description: 'Side of the periodic lattice',
      default: 240,
      min: 3,
      max: MAX_NODES,
      when: { name: 'network', is: LATTICES },
    },
    nodes: { ...nodes, when: { name: 'network', is: NETWORKS.filter((name) => name !== 'file') } },
    // Other models call this gamma, which in a definition is usually a rate.
    exponent: { ...gamma, description: 'Exponent of P(k) ~ k^-exponent' },
    path: { ...path, description: 'A network file; may be gzipped' },
    ...Object.fromEntries(
      Object.entries(LINK_PARAMETERS).map(([name, parameter]) => [
        name,
        { ...parameter, optional: true, optionOf: 'path', when: path.when },
      ]),
    ),
    ...Object.fromEntries(
      Object.entries(otherNetworkParameters).filter(([name]) => name !== 'network'),
    ),
  };

export function latticeOf({ network, size }: SpaceParameters): Lattice | undefined {
  return LATTICES.includes(network) ? new Lattice(network, Number(size)) : undefined;
}

export function largestSizeOf(lattice: string): number {
  return [MAX_NODES, MAX_SIZE, LARGEST_CUBE][new Lattice(lattice, 1).dimensions - 1];
}

/** The values that choose a point's space, under the names that the models for networks give them. */
export function networkParametersOf(parameters: SpaceParameters): NetworkParameters {
  return Object.fromEntries(
    Object.entries(parameters)
      .filter(([name]) => Object.hasOwn(SPACE_PARAMETERS, name) || name === 'path_bytes')
      .map(([name, value]) => [name === 'exponent' ? 'gamma' : name, value]),
  ) as NetworkParameters;
}

export function checkSpace(parameters: SpaceParameters): Conflict | undefined {
  const lattice = latticeOf(parameters);
  if (!lattice) return checkNetwork(networkParametersOf(parameters));
  const { name, size } = lattice;
  const requirement =
    size > largestSizeOf(name)
      ? `at most ${largestSizeOf(name)}`
      : lattice.needsEvenSize && size % 2 === 1 && 'even';
  if (!requirement) return undefined;
  return { key: 'size', cause: `for ${name}, size must be ${requirement}, but is ${size}` };
}

/** The rough number of nodes, and of ends of links, for forecasts. */
export function roughSizeOfSpace(parameters: SpaceParameters): { nodes: number; ends: number } {
  const lattice = latticeOf(parameters);
  return lattice
    ? { nodes: lattice.sites, ends: lattice.sites * lattice.degree }
    : roughSizeOf(networkParametersOf(parameters));
}

/** The number of nodes, where the parameters alone tell it. */
export function knownNodesOf(parameters: SpaceParameters): number | undefined {
  return parameters.network === 'file' ? undefined : roughSizeOfSpace(parameters).nodes;
}

/** A number of neighbours that some node has, or for a random network almost surely reaches. */
export function knownDegreeOf(parameters: SpaceParameters): number {
  const { network, nodes, degree, k_min: smallest, links } = parameters;
  const byKind: Values = {
    complete: Number(nodes) - 1,
    'random-regular': degree,
    ucm: smallest,
    'barabasi-albert': links,
  };
  return latticeOf(parameters)?.degree ?? Number(byKind[network] ?? 1);
}
