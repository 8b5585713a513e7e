// A search decides by its results, and really simulating one that keeps 1,000 cores busy would take
// days here. So its tallies are drawn from the scaling form of dynamic percolation, with noise of
// the real size. The estimates and the method that reads them are the real ones.
import type { Campaign } from '@episweep/campaign';
import {
  analysisStream,
  type BlockStore,
  countBlocks,
  missingSpans,
  type Span,
  type Tally,
  type Values,
} from '@episweep/model';
import { type BlockRequest, LocalEstimator } from '@episweep/study';
import type { Costs } from './simulation.js';

// The exponents θ, δ and 1/ν∥, from Muñoz, Dickman, Vespignani and Zapperi, Phys. Rev. E 59, 6175 (1999).
const THETA: number = 0.586;
const DELTA: number = 0.092;
const INVERSE_NU: number = 0.664;

// These three are fitted to θ and r² at 14 values of c, from a real search at dilution 0.1.
const SENSITIVITY: number = 2.54;
const SATURATION: number = 1.84;
const EARLY_CORRECTION: number = -0.67;

/** The standard deviation of one replica's infected, over their mean. */
const SCATTER_OF_A_REPLICA: number = 1.2;

/** The correlation of a replica's infected at two times falls as this power of their ratio. */
const MEMORY: number = 0.6;

export function madeUpEstimates(
  campaign: Campaign,
  criticalC: (parameters: Values) => number,
): Costs['estimate'] {
  return (request, options) => {
    const groups = missingSpans([], request.blocks);
    const tallies = groups.map((group) => drawTally(campaign, request, group, criticalC));
    const store: BlockStore = {
      spans: () => groups,
      count: () => countBlocks(groups),
      everySpan: () => [],
      read: (_, { block }) => ({ tally: structuredClone(tallies[block]), cpuSeconds: 0 }),
    };
    const before = process.cpuUsage();
    const [estimate] = new LocalEstimator(campaign, store).estimates([request], options);
    const { user, system } = process.cpuUsage(before);
    return { estimate, seconds: (user + system) / 1e6 };
  };
}

function drawTally(
  { model }: Campaign,
  { key, parameters, replicasPerBlock }: BlockRequest,
  { block, count }: Span,
  criticalC: (parameters: Values) => number,
): Tally {
  const random = analysisStream(`${key} ${block} ${count}`);
  const tally = Object.fromEntries(
    Object.entries(model.tallyShape(parameters)).map(([name, length]) => [
      name,
      new Float64Array(Number(length)).fill(1),
    ]),
  );
  const replicas = count * replicasPerBlock;
  const distance = SENSITIVITY * (criticalC(parameters) - Number(parameters.c));
  const draw = (): number => Math.sqrt(12) * (random() - 0.5);
  for (let t = 1, noise = draw(); t < tally.infected.length; t++) {
    const logT = Math.log(t);
    const x = distance * Math.exp(INVERSE_NU * logT);
    const logScaling =
      (x > 0 ? SATURATION * Math.log1p(x / SATURATION) : x) + EARLY_CORRECTION / Math.sqrt(t);
    const kept = Math.exp(MEMORY * (logT - Math.log(t + 1)));
    noise = kept * noise + Math.sqrt(1 - kept * kept) * draw();
    const deviation = (SCATTER_OF_A_REPLICA * noise) / Math.sqrt(replicas);
    tally.infected[t] = replicas * Math.exp(THETA * logT + logScaling + deviation);
    tally.alive[t] = replicas * Math.exp(-DELTA * logT);
  }
  return tally;
}
