// The network as a model uses it: the parameters that choose it, their checks, and how it is built.
// It is a substrate: it is built once, and shared by all points (sets of parameter values) that run
// on it.
import {
  type Built,
  type ChoiceParameter,
  type Parameter,
  type Substrate,
  type Values,
  Xoshiro,
} from '@episweep/model';
import { READING_PARAMETERS } from '../file/options.js';
import { unpack } from '../file/pack.js';
import { parseNetwork } from '../file/parse.js';
import { largestComponent } from './components.js';
import { type Graph, MAX_LINKS, MAX_NODES, sharedInts } from './graph.js';
import { type Conflict, GRAPH_KINDS, type GraphParameters } from './kinds.js';

/** Which of a kind's own parameters a point has depends on `network`. */
export type NetworkParameters = { readonly network: string } & Values;

/** A graph as the threads share it. */
export type Network = Graph & {
  /**
   * Room for the alias tables that choose a neighbour in proportion to its degree. `biasedAliasTables`
   * fills it on first use.
   */
  readonly aliases: Int32Array;
  /** A file's names for its nodes, end to end in UTF-8. */
  readonly names?: Uint8Array;
  readonly nameOffsets?: Int32Array;
  /** If only the largest component is kept: the number that each node had in the whole graph. */
  readonly originals?: Int32Array;
};

const forKinds = (...is: string[]): Pick<Parameter, 'when'> => ({ when: { name: 'network', is } });

export const NETWORK_PARAMETERS: Readonly<
  { network: ChoiceParameter } & Record<string, Parameter>
> = {
  network: {
    type: 'choice',
    description: 'Kind of network',
    default: 'ucm',
    choices: [...Object.keys(GRAPH_KINDS), 'file'],
  },
  path: {
    type: 'file',
    // Tables keep this text, so a change to it would change their bytes. `format` lists all formats.
    description: 'An edge list, or a Matrix Market or Pajek file; may be gzipped',
    parse: parseNetwork,
    ...forKinds('file'),
  },
  ...Object.fromEntries(
    Object.entries(READING_PARAMETERS).map(([name, parameter]) => [
      name,
      { ...parameter, optional: true, optionOf: 'path', ...forKinds('file') },
    ]),
  ),
  component: {
    type: 'choice',
    description: 'Whether to keep all nodes, or the largest component',
    default: 'all',
    choices: ['all', 'largest'],
    ...forKinds('file'),
  },
  nodes: {
    type: 'integer',
    description: 'Number of nodes',
    min: 2,
    max: MAX_NODES,
    ...forKinds(...Object.keys(GRAPH_KINDS)),
  },
  gamma: {
    type: 'real',
    description: 'Exponent of P(k) ~ k^-gamma',
    min: 1,
    max: 10,
    ...forKinds('ucm'),
  },
  k_min: {
    type: 'integer',
    description: 'Smallest degree',
    default: 3,
    min: 1,
    max: MAX_NODES,
    ...forKinds('ucm'),
  },
  k_max: {
    type: 'integer',
    description:
      'Largest degree; if left out, sqrt(nodes) for gamma below 3, and otherwise no cut-off',
    optional: true,
    min: 1,
    max: MAX_NODES,
    ...forKinds('ucm'),
  },
  degree: {
    type: 'real',
    description: 'Mean degree',
    min: 0,
    max: MAX_NODES,
    ...forKinds('erdos-renyi', 'watts-strogatz', 'random-regular'),
  },
  links: {
    type: 'integer',
    description: 'Links of each new node',
    default: 3,
    min: 1,
    max: MAX_NODES,
    ...forKinds('barabasi-albert'),
  },
  rewiring: {
    type: 'real',
    description: 'Probability that a link is rewired',
    min: 0,
    max: 1,
    ...forKinds('watts-strogatz'),
  },
  sample: {
    type: 'integer',
    description: 'Which realisation of the random network',
    default: 0,
    min: 0,
    max: 1_000_000_000,
    realisation: true,
    ...forKinds(...Object.keys(GRAPH_KINDS).filter((name) => GRAPH_KINDS[name].isRandom)),
  },
};

export const NETWORK_STARTER: Readonly<Record<string, readonly number[]>> = {
  nodes: [10_000],
  gamma: [2.75],
};

const SECONDS_PER_END: number = 150e-9;

/**
 * The rough number of nodes, and of ends of links (twice the links), for forecasts. A file is known
 * only by the length of its packed form.
 */
export function roughSizeOf(parameters: NetworkParameters): { nodes: number; ends: number } {
  const { network, nodes, path_bytes: bytes } = parameters;
  // A typical packed file takes about 30 bytes for each node, or 5 for each end of a link.
  if (network === 'file') return { nodes: Number(bytes) / 30, ends: Number(bytes) / 5 };
  return {
    nodes: Number(nodes),
    ends: Number(nodes) * GRAPH_KINDS[network].meanDegree(graphParametersOf(parameters)),
  };
}

export function checkNetwork(parameters: NetworkParameters): Conflict | undefined {
  const { network } = parameters;
  if (network === 'file') return undefined;
  const numbers = graphParametersOf(parameters);
  const [, key, requirement] =
    GRAPH_KINDS[network].requirements(numbers).find(([met]) => !met) ?? [];
  if (key)
    return { key, cause: `for ${network}, ${key} must be ${requirement}, but is ${numbers[key]}` };
  const links = Math.round(roughSizeOf(parameters).ends / 2);
  if (links <= MAX_LINKS) return undefined;
  return {
    key: 'nodes',
    cause: `this network would have about ${links} links, and the limit is ${MAX_LINKS}`,
  };
}

export const networkSubstrate: Substrate<NetworkParameters> = {
  noun: 'graph',
  key: (parameters) =>
    Object.fromEntries(Object.entries(parameters).filter(([name]) => name in NETWORK_PARAMETERS)),

  cost(parameters) {
    const { nodes, ends } = roughSizeOf(parameters);
    // While the graph is built, the links' ends are held twice. Later, the tables of biased
    // diffusion take as much again.
    return {
      seconds: SECONDS_PER_END * ends,
      bytes: 8 * nodes + (parameters.diffusion === 'biased' ? 12 : 8) * ends,
    };
  },

  build(parameters, random, readInput): Network {
    const { network, path, component } = parameters;
    const whole =
      network === 'file'
        ? unpack(readInput(String(path)))
        : GRAPH_KINDS[network].build(graphParametersOf(parameters), new Xoshiro(random));
    const graph = component === 'largest' ? { ...whole, ...largestComponent(whole) } : whole;
    // Two numbers for each end of a link, and a flag that says whether they are filled.
    return { ...graph, aliases: sharedInts(2 * graph.targets.length + 1) };
  },
};

/** The network that `networkSubstrate` built, from a running model's context. */
export function networkIn({ built }: { built: Built }): Network {
  return built as unknown as Network;
}

/** A node's name in its file, or else its number in the whole graph. */
export function nameOf({ names, nameOffsets, originals }: Network, node: number): string {
  const original = originals?.[node] ?? node;
  if (!names || !nameOffsets) return String(original);
  return new TextDecoder().decode(names.slice(nameOffsets[original], nameOffsets[original + 1]));
}

function graphParametersOf(parameters: NetworkParameters): GraphParameters {
  return parameters as unknown as GraphParameters;
}
