// A precision study is a grid whose points each get replicas, round by round, until the error of one
// column meets the tolerance. A point is one value for each parameter, and a block is a fixed number
// of its replicas. A point's rows are those that a plain grid gives with as many replicas.
import { type Campaign, REPLICAS } from '@episweep/campaign';
import { errorColumn, formatCount, type SimulatedPoint, type Values } from '@episweep/model';
import { gridStudy, theoryRequests } from '../grid/grid.js';
import { type BlockRequest, RequestFactory, type Round } from '../requests.js';
import type { Study, StudyKind } from '../study.js';
import { defaultMaxReplicas } from '../tolerance.js';
import { findBudgetConflict, mostReplicasOf, PRECISION_KEY, precisionOf } from './settings.js';
import { FEWEST_BLOCKS, FIRST_BLOCKS, judge, nextBlocks, type Verdict } from './stopping.js';

/** Unless the campaign gives `max_replicas`, a column that shows nothing gets this share of the default. */
const SHARE_FOR_NOTHING: number = 0.01;

export const precisionStudy: StudyKind = {
  ...gridStudy,
  key: PRECISION_KEY,
  partNoun: 'point',
  findConflict: findBudgetConflict,
  start(campaign) {
    const factory = new RequestFactory(campaign);
    return campaign.points.map((point, i) =>
      refinePoint(campaign, point, factory, i === 0 ? theoryRequests(campaign, factory) : []),
    );
  },
  describe(campaign) {
    const { of, tolerance } = precisionOf(campaign);
    return {
      verb: 'run',
      task: `until the error of ${of} is within ${tolerance}`,
      mostReplicas: mostReplicasOf(campaign),
      largestRound() {
        const factory = new RequestFactory(campaign);
        return campaign.points.map((point) =>
          factory.forBlocks(point, mostBlocks(campaign, factory.forBlocks(point, 1))),
        );
      },
    };
  },
  addedColumns: {
    columns: [{ name: 'converged', type: 'boolean', description: 'The error meets the tolerance' }],
    values(campaign, request, simulated, { warnings }) {
      // The failure of a block is reported elsewhere.
      if (simulated?.replicas !== request.blocks * request.replicasPerBlock)
        return { converged: false };
      const verdict = verdictOn(campaign, request, simulated);
      const warning = warningFor(campaign, request, verdict);
      if (warning) warnings.add(warning, 'point', request.point);
      return { converged: verdict.isMet };
    },
  },
};

/** The rounds of one point. `computations` are asked for together with its first blocks. */
function* refinePoint(
  campaign: Campaign,
  point: Values,
  factory: RequestFactory,
  computations: Round,
): Study {
  const least = factory.forReplicas(point, campaign.spec.replicas);
  let request = factory.forBlocks(
    point,
    Math.min(Math.max(FIRST_BLOCKS, least.blocks), mostBlocks(campaign, least)),
  );
  for (let others = computations; ; others = []) {
    const answer = yield { requests: [request, ...others], wantsEstimates: true };
    const blocks = answer?.[0] && blocksAfter(campaign, request, answer[0]);
    if (!blocks) return { requests: [request, ...computations], rows: () => [] };
    request = factory.forBlocks(point, blocks);
  }
}

/** The blocks that a point should have after its next round. Undefined if it has had its last. */
function blocksAfter(
  campaign: Campaign,
  request: BlockRequest,
  simulated: SimulatedPoint,
): number | undefined {
  const verdict = verdictOn(campaign, request, simulated);
  const most = mostBlocks(campaign, request, verdict);
  const isLast = verdict.isMet || request.blocks >= most;
  return isLast ? undefined : Math.min(most, nextBlocks(request.blocks, verdict));
}

function mostBlocks(
  campaign: Campaign,
  { replicasPerBlock, parameters }: BlockRequest,
  verdict?: Verdict,
): number {
  const { model, spec } = campaign;
  if (model.isExact?.(parameters)) return 1;
  // Where no whole number of blocks lies between the two bounds, `replicas` wins.
  if (precisionOf(campaign).max_replicas !== undefined)
    return Math.max(
      Math.floor(mostReplicasOf(campaign) / replicasPerBlock),
      Math.ceil(spec.replicas / replicasPerBlock),
    );
  const showsNothing = verdict?.limit === 'no value' || verdict?.limit === 'no spread';
  const replicas = showsNothing
    ? SHARE_FOR_NOTHING * defaultMaxReplicas(model)
    : mostReplicasOf(campaign);
  return Math.ceil(replicas / replicasPerBlock);
}

function verdictOn(
  campaign: Campaign,
  { parameters }: BlockRequest,
  { estimates, leftOut, replicas }: SimulatedPoint,
): Verdict {
  const { of, tolerance } = precisionOf(campaign);
  const value = estimates[of];
  if (campaign.model.isExact?.(parameters) && Number.isFinite(value))
    return { limit: 'noise', isMet: true, need: 0 };
  const error = estimates[errorColumn(of)];
  return judge({ value, error, leftOut: leftOut.map((row) => row[of]), replicas }, tolerance);
}

function warningFor(
  campaign: Campaign,
  request: BlockRequest,
  verdict: Verdict,
): string | undefined {
  const { of, tolerance, max_replicas: given } = precisionOf(campaign);
  const { limit, isMet, need } = verdict;
  const replicas = request.blocks * request.replicasPerBlock;
  // A point that was stopped early, as in the report of a running campaign, is only unfinished.
  if (!isMet && request.blocks < mostBlocks(campaign, request, verdict)) return undefined;
  const unmet = `${of} has not converged`;
  const raise = given === undefined ? 'give max_replicas' : 'raise max_replicas';
  switch (limit) {
    case 'no value':
      return `${unmet}, because it has no value`;
    case 'no spread':
      return `${isMet ? `${of} has an error of 0` : unmet}: it is the same in every block of ${formatCount(replicas, 'replica')}, so it is constant, or rests on a rarer event; to look for one, ${isMet ? 'raise replicas' : raise}`;
    case 'few blocks':
      return `${unmet}: it takes ${FEWEST_BLOCKS} blocks to trust an error, so raise max_replicas to ${FEWEST_BLOCKS * request.replicasPerBlock} or more`;
    case 'few events':
      return isMet
        ? `${of} is well within the tolerance, but rests on few events, so its error is rough`
        : `${unmet}: it rests on too few events to trust its error; ${raise}`;
    case 'near zero':
      return `${unmet}: it is too near 0 for a tolerance of ${tolerance}; give a number in place of the percentage, or ${raise}`;
    case 'noise':
      if (isMet) return undefined;
      return replicas * need > REPLICAS.max
        ? `${unmet}: a tolerance of ${tolerance} would take more than the limit of ${formatCount(REPLICAS.max, 'replica')}`
        : `${unmet} to ${tolerance}; set max_replicas to about ${formatCount(Math.min(REPLICAS.max, roundedUp(replicas * need)))}`;
  }
}

/** The next 2, 5 or 10 times a power of ten, with some room, so that many points share a warning. */
function roundedUp(count: number): number {
  const [mantissa, power] = (1.25 * count).toExponential().split('e').map(Number);
  return Number(`${[2, 5].find((step) => step >= mantissa) ?? 10}e${power}`);
}
