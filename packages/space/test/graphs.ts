import { applies, buildSubstrate, EpisweepError } from '@episweep/model';
import { unpack } from '../src/file/pack.js';
import { parseNetwork } from '../src/file/parse.js';
import { nameOf, NETWORK_PARAMETERS, networkSubstrate } from '../src/graph/network.js';

/** Ten nodes, for which the master equation has been solved over all 1,023 states. */
export const TEN = '0 1\n0 2\n0 3\n0 4\n0 5\n1 2\n5 6\n6 7\n6 8\n7 8\n8 9\n';

export function parse(text, options = {}, notes = []) {
  const reader = {
    note: (message) => notes.push(message),
    warn: (message) => notes.push(`warning: ${message}`),
    refuse(cause, line) {
      throw new EpisweepError('input', `${line}: ${cause}`);
    },
  };
  return parseNetwork(Buffer.from(text), reader, options);
}

/** Some network parameters, with the defaults of those that apply to their kind. */
export function withDefaults(parameters) {
  const point = { ...parameters };
  for (const [name, parameter] of Object.entries(NETWORK_PARAMETERS))
    if (parameter.default !== undefined && applies(parameter, point))
      point[name] ??= parameter.default;
  return point;
}

export const build = (parameters, seed = 1) =>
  buildSubstrate({ substrate: networkSubstrate }, seed, withDefaults(parameters));

export function neighboursIn({ offsets, targets }) {
  return Array.from(offsets.subarray(1), (end, node) => [...targets.subarray(offsets[node], end)]);
}

/** The names of the nodes in a text, and its links as `a~b`, all sorted. */
export function graphIn(text, options, notes) {
  const graph = unpack(parse(text, options, notes));
  const nodes = neighboursIn(graph).map((_, node) => nameOf(graph, node));
  const links = neighboursIn(graph).flatMap((list, node) =>
    list
      .filter((other) => other > node)
      .map((other) => [nodes[node], nodes[other]].sort().join('~')),
  );
  return { nodes: nodes.toSorted(), links: links.sort() };
}
