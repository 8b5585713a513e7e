// Runs a search that is written for one direction of the control parameter in the other direction.
import type { Values } from '../definition/parameter.js';
import type { CriticalEstimate, SearchRoutine, SearchTask, SimulatedPoint } from './method.js';

/** `search` sees the control parameter with its sign turned. The probes and the result have the true sign. */
export function* mirrored(
  task: SearchTask,
  search: (task: SearchTask) => SearchRoutine,
): SearchRoutine {
  const { control, low, high } = task;
  // Subtracting from 0 never gives −0.
  const turn = <T extends Values>(values: T): T => ({
    ...values,
    [control]: 0 - Number(values[control]),
  });
  const turnPoint = (point: SimulatedPoint): SimulatedPoint => ({
    ...point,
    parameters: turn(point.parameters),
  });
  const turnEstimate = (estimate?: CriticalEstimate): CriticalEstimate | undefined =>
    estimate && {
      row: turn(estimate.row),
      noiseShifts: estimate.noiseShifts?.map(turn),
      nearest: estimate.nearest && turnPoint(estimate.nearest),
    };

  const inner = search({
    ...task,
    low: -high,
    high: -low,
    tolerance: (value) => task.tolerance(-value),
  });
  for (let step = inner.next(); ;) {
    if (step.done) return { ...step.value, location: turnEstimate(step.value.location) };
    const points = yield {
      probes: step.value.probes.map(({ values, blocks }) => ({ values: turn(values), blocks })),
      soFar: turnEstimate(step.value.soFar),
    };
    step = inner.next(points.map(turnPoint));
  }
}
