// The second part of a search for the susceptibility's peak: the usual window of seven values
// (`narrowWindow`), used in the way that suits long and costly runs.
import {
  errorColumn,
  type Estimates,
  type Feature,
  narrowWindow,
  type SearchAxis,
  type SearchRoutine,
  type SearchTask,
  type SimulatedPoint,
} from '@episweep/model';

/**
 * The fit is to −1/(1 + χ), which peaks where the susceptibility χ does. On both sides χ falls as one over
 * the distance, so that curve has straight flanks, and a polynomial follows it across a wider window.
 */
const STRAIGHTENED: string = 'straightened_susceptibility';

/** The share of a window's blocks that each of its values gets. The outer ones weigh little in the peak's place. */
const BLOCK_SHARES: readonly number[] = [1 / 4, 1 / 2, 1, 1, 1, 1 / 2, 1 / 4];

/**
 * A search whose tolerance needs this many times its budget spends no more than the share below. The margin
 * is wide because an early fit to a broad peak can forecast ten times the blocks that it goes on to need.
 */
const OUT_OF_REACH: number = 16;
const SHARE_IF_OUT_OF_REACH: number = 1 / 4;

/** Moves a window from `start` onto the peak, and refines it until the error meets the tolerance. */
export function* narrowPeak(
  task: SearchTask,
  peak: Feature,
  axis: SearchAxis,
  start: number,
): SearchRoutine {
  const routine = narrowWindow(task, { ...peak, of: STRAIGHTENED }, axis, start);
  let step = routine.next();
  // The blocks of a whole window that would bring the best answer so far to the tolerance.
  let neededBlocks = 0;
  while (!step.done) {
    const { probes, soFar } = step.value;
    const blocks = BLOCK_SHARES.reduce((sum, share, i) => sum + share * probes[i].blocks, 0);
    const isOutOfReach = neededBlocks > OUT_OF_REACH * task.mostBlocks;
    if (isOutOfReach && blocks > SHARE_IF_OUT_OF_REACH * task.mostBlocks)
      return { status: 'budget spent', location: soFar };
    const simulated = yield {
      probes: probes.map((probe, i) => ({
        ...probe,
        blocks: Math.ceil(BLOCK_SHARES[i] * probe.blocks),
      })),
      soFar,
    };
    step = routine.next(withOwnGroups(simulated.map(straightened)));
    const best = step.done ? undefined : step.value.soFar;
    if (best && best !== soFar) {
      const excess = best.row[errorColumn(task.control)] / task.tolerance(best.row[task.control]);
      neededBlocks = blocks * excess * excess;
    }
  }
  return step.value;
}

function straightened(point: SimulatedPoint): SimulatedPoint {
  const add = (row: Estimates): Estimates => ({
    ...row,
    [STRAIGHTENED]: -1 / (1 + row.susceptibility),
  });
  const { susceptibility, susceptibility_se: error } = point.estimates;
  return {
    ...point,
    estimates: {
      ...add(point.estimates),
      [errorColumn(STRAIGHTENED)]: error / ((1 + susceptibility) * (1 + susceptibility)),
    },
    leftOut: point.leftOut.map(add),
  };
}

/**
 * The jackknife leaves a group out of all points at once, in case they share their noise. Eight groups
 * then give an error so rough that two of it cover only 91%. These runs are independent, so each gets groups
 * of its own, in which the others stay as they are. With more groups the jackknife also scales each shift
 * up, by 6% at most, which makes up for the roughness that is left.
 */
function withOwnGroups(points: readonly SimulatedPoint[]): SimulatedPoint[] {
  return points.map((point) => ({
    ...point,
    leftOut: points.flatMap((other) =>
      other === point ? point.leftOut : other.leftOut.map(() => point.estimates),
    ),
  }));
}
