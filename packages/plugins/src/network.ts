// Lets a user's model run on the built-in networks and lattices.
import {
  type Built,
  type Context,
  type ModelDefinition,
  ModelMistake,
  type Random,
  type Tally,
  type Values,
  type ValuesOf,
} from '@episweep/model';
import {
  checkSpace,
  NETWORK_STARTER,
  type Space,
  SPACE_PARAMETERS,
  spaceIn,
  type SpaceParameters,
  spaceSubstrate,
} from '@episweep/space';

/** A network or a periodic lattice. Its nodes are numbered from 0, and so are each node's neighbours. */
export interface Network {
  readonly nodes: number;
  degree(node: number): number;
  neighbour(node: number, index: number): number;
  /**
   * The weight of the link from a node to that neighbour. It is 1 unless a file gives weights, and 0
   * where a directed link points only the other way.
   */
  weight(node: number, index: number): number;
}

type Parameters = ModelDefinition['parameters'];
type Analysis = NonNullable<ModelDefinition['analysis']>;

export interface NetworkModelDefinition<P extends Parameters, A extends Analysis> extends Omit<
  ModelDefinition<P, A>,
  'replica' | 'simulate' | 'substrate'
> {
  replica(
    parameters: ValuesOf<P> & Values,
    random: Random,
    tally: Tally,
    context: Context & { readonly network: Network },
  ): void;
}

/**
 * `defineModel` for a model on a network or a lattice. It adds the parameters that choose one, such as
 * `network`, `nodes` and `size`, and gives `replica` the result as `context.network`.
 */
export function defineNetworkModel<
  const P extends Parameters,
  const A extends Analysis = Record<never, never>,
>(definition: NetworkModelDefinition<P, A>): ModelDefinition {
  const own = definition as unknown as NetworkModelDefinition<Parameters, Parameters>;
  const taken = Object.keys(own.parameters ?? {}).find((name) => name in SPACE_PARAMETERS);
  if (taken)
    throw new ModelMistake(
      `${taken} is one of the network's parameters, so yours needs another name`,
    );
  if (typeof own.replica !== 'function' || 'substrate' in own)
    throw new ModelMistake('defineNetworkModel needs replica, and takes no substrate');

  // A user's model is given objects that refuse to be asked for a name which they lack.
  const plain = (point: Values): SpaceParameters => ({ ...point }) as SpaceParameters;
  let last: { given: Context; context: Context & { network: Network } } | undefined;
  return {
    ...own,
    parameters: { ...SPACE_PARAMETERS, ...own.parameters },
    starter: { nodes: [1000], exponent: NETWORK_STARTER.gamma, ...own.starter },
    substrate: {
      noun: spaceSubstrate.noun,
      key: (point) => spaceSubstrate.key(plain(point)),
      cost: (point) => spaceSubstrate.cost(plain(point)),
      build: (point, random, readInput) =>
        spaceSubstrate.build?.(plain(point), random, readInput) as Built,
    },
    check: (point, analysis) => checkSpace(plain(point)) ?? own.check?.(point, analysis),
    replica(point, random, tally, given) {
      if (last?.given !== given)
        last = { given, context: { ...given, network: networkOf(spaceIn(given, plain(point))) } };
      return own.replica(point, random, tally, last.context);
    },
  };
}

function networkOf(space: Space): Network {
  const { nodes, targets, weights } = space;
  const degree = (node: number): number => {
    if (node >>> 0 !== node || node >= nodes)
      throw new ModelMistake(`the network has no node ${node}: they go from 0 to ${nodes - 1}`);
    return space.endLink(node) - space.firstLink(node);
  };
  const linkOf = (node: number, index: number): number => {
    if (index >>> 0 !== index || index >= degree(node))
      throw new ModelMistake(
        `node ${node} has no neighbour ${index}: its degree is ${degree(node)}`,
      );
    return space.firstLink(node) + index;
  };
  return {
    nodes,
    degree,
    neighbour: (node, index) => targets[linkOf(node, index)] + space.baseOf(node),
    weight(node, index) {
      const link = linkOf(node, index);
      return weights ? weights.outward[link] / weights.scale : 1;
    },
  };
}
