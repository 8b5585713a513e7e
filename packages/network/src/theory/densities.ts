// The table `densities` of sis-network: the endemic density by heterogeneous (HMF) and quenched (QMF)
// mean-field theory, beside the simulated one. Without diffusion these are Silva's (3.4), (3.7), (3.9)
// and (3.13). λ is the rate of infection, d that of swaps, and k a degree.
import type {
  Column,
  Computation,
  Figure,
  Group,
  Measurements,
  Rows,
  Tables,
  Values,
} from '@episweep/model';
import { degreeOf, type Graph, neighbourDegreeSums, networkIn, nodeCount } from '@episweep/space';
import { Degrees, moments } from '../measures/degrees.js';
import type { Rules, SisParameters } from '../sis/parameters.js';
import { endemicDensity, type MeanField } from './endemic.js';
import { theoryCost } from './thresholds.js';

export const DENSITIES_KEY: Group = {
  type: 'group',
  description: 'Gives the densities by mean-field theory, beside the simulated one',
  keys: {},
};

export const DENSITY_COLUMNS: Readonly<Record<string, string | Column>> = {
  density: 'Mean share of infected nodes',
  hmf_density: { description: 'The same, by heterogeneous mean-field theory', exact: 'real' },
  qmf_density: { description: 'The same, by quenched mean-field theory', exact: 'real' },
};

export const DENSITY_FIGURE: Figure = {
  kind: 'curves',
  title: 'Density beside mean-field theory',
  table: 'densities',
  y: ['density'],
  beside: ['hmf_density', 'qmf_density'],
};

export const meanFieldDensities: Computation<Values, { readonly densities?: Values }> = {
  // The length of the run does not matter to a theory.
  key: (point, { densities }) => densities && { ...point, relax: 0, average: 0 },
  shape: () => ({ densities: { merge: 'once', atMost: 2 } }),
  cost: (point) => theoryCost(point as SisParameters),
  compute(point, context) {
    const rules = point as SisParameters;
    return {
      densities: Float64Array.from([byDegree, byNode], (theory) =>
        endemicDensity(theory(networkIn(context), rules), rules.d),
      ),
    };
  },
};

/** The table, if the theories were asked for. `points` is the point's row of that table. */
export function densityTable({ density }: Rows, once: Measurements = {}): Record<string, Rows> {
  const [hmf, qmf] = (once.densities ?? []) as Float64Array;
  return hmf === undefined
    ? {}
    : { densities: { density, hmf_density: [hmf], qmf_density: [qmf] } };
}

export function densityWarnings({ densities }: Tables = {}): string[] {
  return ['hmf_density', 'qmf_density']
    .filter((name) => Number.isNaN(densities?.[name][0]))
    .map((name) => `${name} is null: its equations did not converge`);
}

/** HMF, for an uncorrelated network: a link leads to each degree in proportion to that degree's ends of links. */
function byDegree(graph: Graph, { process, diffusion, d, lambda }: Rules): MeanField {
  const { k, count } = new Degrees(graph);
  const shares = count.map((nodes) => nodes / nodeCount(graph));
  const [meanDegree, meanSquare] = moments(graph);
  const isBiased = diffusion === 'biased';
  // The probability that a swap chooses a neighbour of each degree, over the share of that degree.
  const attraction = k.map(
    (degree) => (isBiased ? (degree * degree) / meanSquare : degree / meanDegree) || 0,
  );
  return {
    shares,
    couple(rho, gain, blocked) {
      let [movers, infectedEnds, met] = [0, 0, 0];
      for (let i = 0; i < k.length; i++) {
        if (k[i] > 0) movers += shares[i] * rho[i];
        infectedEnds += shares[i] * rho[i] * k[i];
        met += shares[i] * rho[i] * attraction[i];
      }
      const perLink =
        (lambda * (process === 'contact' ? movers : infectedEnds)) / (meanDegree || 1);
      for (let i = 0; i < k.length; i++) gain[i] = perLink * k[i] + d * movers * attraction[i];
      blocked.fill(met);
    },
  };
}

/** QMF. A swap from j goes to i with the probability `odds[i] / totalOdds[j]`. */
function byNode(graph: Graph, { process, diffusion, d, lambda }: Rules): MeanField {
  const { offsets, targets } = graph;
  const nodes = nodeCount(graph);
  const degrees = new Float64Array(nodes).map((_, node) => degreeOf(graph, node));
  const isBiased = diffusion === 'biased';
  const odds = isBiased ? degrees : degrees.map(() => 1);
  const totalOdds = isBiased ? neighbourDegreeSums(graph) : degrees;
  // A node's three terms lie side by side, so that each neighbour costs one miss of the cache.
  const terms = new Float64Array(3 * nodes);
  return {
    shares: degrees.map(() => 1 / nodes),
    couple(rho, gain, blocked) {
      for (let j = 0; j < nodes; j++) {
        terms[3 * j] = process === 'contact' ? (lambda * rho[j]) / degrees[j] : lambda * rho[j];
        terms[3 * j + 1] = (d * rho[j]) / totalOdds[j];
        terms[3 * j + 2] = odds[j] * rho[j];
      }
      for (let i = 0; i < nodes; i++) {
        let infection = 0;
        let inflow = 0;
        let met = 0;
        for (let at = offsets[i]; at < offsets[i + 1]; at++) {
          infection += terms[3 * targets[at]];
          inflow += terms[3 * targets[at] + 1];
          met += terms[3 * targets[at] + 2];
        }
        gain[i] = infection + odds[i] * inflow;
        blocked[i] = met / (totalOdds[i] || 1);
      }
    },
  };
}
