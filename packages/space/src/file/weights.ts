// Gives the links of a network file their weights and directions. The graph itself stays undirected:
// a link that points one way has the weight 0 the other way.
import type { ParseReporter } from '@episweep/model';
import { firstWhere } from '../graph/configuration.js';
import type { Graph } from '../graph/graph.js';
import { counted } from './messages.js';
import type { LinkWeights, ParsedNetwork } from './pack.js';

/** Beyond this, a rate times a sum of weights could leave the finite numbers. */
export const LARGEST_WEIGHT: number = 1e100;

/**
 * `graph` is the simple graph of the file's links, with each node's neighbours in order. The weights
 * of a link that is listed several times add up, as the contacts between two people do.
 */
export function weighLinks(
  graph: Graph,
  { ends, weights }: ParsedNetwork,
  isDirected: boolean,
  reporter: ParseReporter,
): LinkWeights {
  const { offsets, targets } = graph;
  const linkBetween = (node: number, target: number): number =>
    firstWhere(offsets[node], offsets[node + 1] - 1, (link) => targets[link] >= target);
  const [inward, outward] = [0, 1].map(() => new Float64Array(targets.length));
  let [repeats, loops] = [0, 0];
  for (let i = 0; 2 * i < ends.length; i++) {
    const [source, target] = [ends[2 * i], ends[2 * i + 1]];
    if (source === target) {
      loops++;
      continue;
    }
    const link = linkBetween(source, target);
    if (outward[link] > 0) repeats++;
    outward[link] = weights ? outward[link] + weights[i] : 1;
    inward[linkBetween(target, source)] = outward[link];
  }

  const twoWays = outward.reduce((sum, out, link) => sum + Number(out > 0 && inward[link] > 0), 0);
  if (loops > 0) reporter.note(`dropped ${counted(loops, 'loop')}`);
  if (isDirected) {
    reporter.note(
      `each link points from its first node to its second, and ${counted(twoWays / 2, 'pair')} of nodes are linked both ways`,
    );
  } else if (outward.every((weight, link) => weight === inward[link])) {
    reporter.note('every link is listed both ways with the same weight, which counts once');
  } else {
    repeats += twoWays / 2;
    outward.forEach((weight, link) => (outward[link] = inward[link] += weight));
  }
  if (repeats > 0)
    reporter.note(
      weights
        ? `added up the weights of ${counted(repeats, 'link')} listed again`
        : `dropped ${counted(repeats, 'link')} listed again`,
    );
  return { inward, outward };
}
