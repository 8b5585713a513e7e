// The analysis `sensitivity`: the derivative of each outcome by each parameter.
import type { System } from '@episweep/language';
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
export function outcomesOf(stocks: readonly string[]): string[] {
  return [...stocks.map((name) => `final_${name}`), ...stocks.map((name) => `peak_${name}`), 'r0'];
}

/** Each pair of a parameter and an outcome, in the order of the arrays of `findSensitivities`. */
function pairsOf({ parameters, definition }: System): { parameter: string; of: string }[] {
  const outcomes = outcomesOf([...definition.stocks.keys()]);
  return [...parameters.keys()].flatMap((parameter) => outcomes.map((of) => ({ parameter, of })));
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

/** How each outcome changes with each parameter, by central differences. */
export function findSensitivities(solver: Solver, point: Point): Tally {
  const { equations } = solver;
  const outcomes = outcomesOf([...equations.system.definition.stocks.keys()]);
  const outcomesAt = (changed: Point): number[] => {
    const hasFinished = solver.run(changed);
    const course = [...equations.stocks, ...equations.peaks].map((value) =>
      hasFinished ? value : NaN,
    );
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
    const isStepwise = movesSteps(solver, sides, index);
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
  if (sides[0].solver !== 'rk4') return sides[0].solver === 'map' && isJumpTime;
  const [some, others] = sides.map((side) => {
    solver.equations.reset(side);
    return solver.stopsOf(side);
  });
  return (
    some.length !== others.length || (!isJumpTime && some.some((stop, i) => stop !== others[i]))
  );
}
