// The analysis `sensitivity`: the derivative of each outcome by each parameter.
import { outcomeNames, type System, testsOf } from '@episweep/language';
import type { Rows, Tally, TallyShape } from '@episweep/model';
import type { Point } from '../solvers/settings.js';
import type { Solver } from '../solvers/solver.js';
import { diseaseFree } from './reproduction.js';

/**
 * Each parameter is moved up and down by this share of its value. One that is zero is only moved
 * up, by the square of this.
 */
const RELATIVE_STEP: number = 1e-4;

/** The columns of `points` whose sensitivity is found. */
export function outcomesOf(names: readonly string[]): string[] {
  return [...names.map((name) => `final_${name}`), ...names.map((name) => `peak_${name}`), 'r0'];
}

/** Each pair of a parameter and an outcome, in the order of the arrays of `findSensitivities`. */
function pairsOf(system: System): { parameter: string; of: string }[] {
  const outcomes = outcomesOf(outcomeNames(system));
  return [...system.parameters.keys()].flatMap((parameter) =>
    outcomes.map((of) => ({ parameter, of })),
  );
}

export function sensitivityShape(system: System): TallyShape {
  const each = { merge: 'once', atMost: pairsOf(system).length } as const;
  return { derivative: each, elasticity: each };
}

/** The table `sensitivity`, for all outcomes or `only` one. */
export function sensitivityRows(
  system: System,
  { derivative, elasticity }: Tally,
  only?: string,
): Rows {
  const rows = pairsOf(system)
    .map((pair, index) => ({ ...pair, index }))
    .filter(({ of }) => of === (only ?? of));
  return {
    parameter: rows.map(({ parameter }) => parameter),
    of: rows.map(({ of }) => of),
    derivative: rows.map(({ index }) => derivative[index]),
    elasticity: rows.map(({ index }) => elasticity[index]),
  };
}

/** For a definition with events, says why derivatives are null. */
export function sensitivityWarnings({ of, derivative }: Rows): string[] {
  const hasNulls = Array.from(derivative as ArrayLike<number>).some(
    (value, row) => Number.isNaN(value) && of[row] !== 'r0',
  );
  return hasNulls
    ? [
        'some sensitivities are null, because a small change in the parameter decides whether an event fires, or at which step of a map',
      ]
    : [];
}

/** How each outcome changes with each parameter, by central differences. */
export function findSensitivities(solver: Solver, point: Point): Tally {
  const { equations } = solver;
  const outcomes = outcomesOf(outcomeNames(equations.system));
  // For each run so far, how its events fired. With a map, the time of each must not change either.
  const histories: string[] = [];
  const outcomesAt = (changed: Point): number[] => {
    const hasFinished = solver.run(changed);
    const course = Array.from(
      solver.readOutcome(changed).subarray(0, outcomes.length - 1),
      (value) => (hasFinished ? value : NaN),
    );
    const { firings = 0, sumOfTimes = 0 } = solver.watch?.events ?? {};
    histories.push(`${firings} ${point.solver === 'map' ? sumOfTimes : ''}`);
    equations.reset(changed);
    return [...course, diseaseFree(equations)?.r0 ?? NaN];
  };
  const centre = outcomesAt(point);
  const rows = [...equations.system.parameters.keys()].flatMap((parameter, index) => {
    const value = Number(point[parameter]);
    const [high, low] =
      value === 0
        ? [RELATIVE_STEP * RELATIVE_STEP, 0]
        : [value * (1 + RELATIVE_STEP), value * (1 - RELATIVE_STEP)];
    const sides = [high, low].map((other) => ({ ...point, [parameter]: other }));
    const [up, down] = sides.map(outcomesAt);
    const isStepwise = histories.at(-1) !== histories.at(-2) || movesSteps(solver, sides, index);
    return outcomes.map((of, i) => {
      const derivative = isStepwise && of !== 'r0' ? NaN : (up[i] - down[i]) / (high - low);
      return { derivative, elasticity: (derivative * value) / centre[i] };
    });
  });
  return {
    derivative: Float64Array.from(rows, ({ derivative }) => derivative),
    elasticity: Float64Array.from(rows, ({ elasticity }) => elasticity),
  };
}

/**
 * Whether a parameter acts through the placing of fixed steps, so that a difference says nothing of
 * the derivative. A map meets a jump only at a whole step. RK4 splits its steps around a narrow
 * pulse, and its error depends on where the splits fall. `sides` are the two points of the
 * difference.
 */
function movesSteps(solver: Solver, sides: readonly Point[], parameter: number): boolean {
  const isJumpTime = solver.schedule.jumpParameters.includes(parameter);
  if (sides[0].solver !== 'rk4')
    return (
      sides[0].solver === 'map' && (isJumpTime || timesEvents(solver.equations.system, parameter))
    );
  const [some, others] = sides.map((side) => {
    solver.equations.reset(side);
    return solver.stopsOf(side);
  });
  return (
    some.length !== others.length || (!isJumpTime && some.some((stop, i) => stop !== others[i]))
  );
}

/** Whether the time or the test of an event uses a parameter. */
function timesEvents({ calculation, events, parameters }: System, parameter: number): boolean {
  const times = events.flatMap(({ at, every }) => [at ?? [], every ?? []].flat());
  return calculation
    .needed([...times, ...testsOf(events)])
    .includes([...parameters.values()][parameter]);
}
