// Forecasts the work of a whole search without simulating. The method lists the rounds of a typical
// search of each cell, and those are costed like any other round. A cell is one value for each
// parameter but the one that is searched.
import type { Campaign } from '@episweep/campaign';
import { GROUPS, type SearchForecast, type Values } from '@episweep/model';
import { RequestFactory, type Round } from '../requests.js';
import { addWork, NO_WORK, workloadOf } from '../shards/workload.js';
import type { StudyForecast, Workload } from '../study.js';
import { searchOf } from './settings.js';
import { requestFor, taskOf } from './task.js';

/** Of more cells than this, a sample stands for all. */
const MOST_CELLS: number = 500;

/** Its multiples spread evenly over a grid of any shape, where every nth cell might share a value. */
const GOLDEN_RATIO: number = (1 + Math.sqrt(5)) / 2;

/** As a share of the interval. No budget reaches this, and it keeps the counts of blocks finite. */
const LEAST_TOLERANCE: number = 1e-12;

/** The coordinator holds this for a point, and this for each group of its blocks: a record's index, and a resample. */
const [POINT_BYTES, GROUP_BYTES] = [4000, 400];

type CellForecast = Workload & Pick<SearchForecast, 'doubt'> & { readonly isOverBudget: boolean };
type Complete = (round: Round) => Round;

export function forecastSearch(
  campaign: Campaign,
  complete: Complete = (round): Round => round,
): StudyForecast {
  const { points: cells } = campaign;
  const sample =
    cells.length <= MOST_CELLS
      ? cells
      : Array.from(
          { length: MOST_CELLS },
          (_, i) => cells[Math.floor(((i * GOLDEN_RATIO) % 1) * cells.length)],
        );
  const factory = new RequestFactory(campaign);
  const forecasts = sample.map((cell) => forecastCell(campaign, cell, factory, complete));
  const weight = cells.length / sample.length;
  const work = forecasts.reduce<Workload>((sum, more) => addWork(sum, more, weight), NO_WORK);
  return {
    ...work,
    heldBytes:
      POINT_BYTES * work.points + GROUP_BYTES * Math.min(work.blocks, GROUPS * work.points),
    doubts: [...new Set(forecasts.flatMap(({ doubt }) => doubt ?? []))],
    partsOverBudget: Math.round(
      weight * forecasts.filter(({ isOverBudget }) => isOverBudget).length,
    ),
  };
}

export function forecastCell(
  campaign: Campaign,
  cell: Values,
  factory: RequestFactory,
  complete: Complete = (round): Round => round,
): CellForecast {
  const { model } = campaign;
  const { method, spec } = searchOf(campaign);
  const task = taskOf(campaign, cell, factory);
  // As the model sees them, the parameters also tell the sizes of files.
  const { parameters } = requestFor(campaign, cell, factory, {
    values: { [task.control]: task.low },
    blocks: 1,
  });
  const { rounds, doubt } = method.forecast({
    ...task,
    cell: parameters,
    tolerance: (value) => Math.max(task.tolerance(value), LEAST_TOLERANCE * (task.high - task.low)),
  });
  const theory = factory.forTheory(cell);
  let work = theory ? workloadOf(model, [theory]) : NO_WORK;
  for (const { probes, times } of rounds) {
    const requestsAt = (share: number): Round =>
      probes.map(({ values, blocks }) =>
        requestFor(campaign, cell, factory, { values, blocks: Math.ceil(share * blocks) }),
      );
    const replicas = requestsAt(1).reduce(
      (sum, { blocks, replicasPerBlock }) => sum + blocks * replicasPerBlock,
      0,
    );
    const share = Math.min(1, (spec.max_replicas - work.replicas) / (times * replicas));
    if (share > 0) {
      const more = workloadOf(model, complete(requestsAt(share)));
      work = addWork(
        work,
        more,
        Math.min(times, (spec.max_replicas - work.replicas) / more.replicas),
      );
    }
    if (share < 1) return { ...work, doubt, isOverBudget: true };
  }
  return { ...work, doubt, isOverBudget: false };
}
