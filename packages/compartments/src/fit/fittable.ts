// What a fit needs of a definition: it solves the observed expressions at the times of the data.
import { CompiledSystem, divides, parseFormula, type System } from '@episweep/language';
import {
  type Cost,
  describeValues,
  type Fittable,
  ModelMistake,
  type Values,
} from '@episweep/model';
import { diseaseFree } from '../analysis/reproduction.js';
import { isDiscrete, isRandom, type Point } from '../solvers/settings.js';
import { solversOf } from '../solvers/solver.js';
import type { Observation } from './observe.js';

/** What one row of the data adds to the CPU time of a run and its likelihood. */
const SECONDS_A_ROW: number = 5e-6;

/** The parameters of an observation as formulas, which give a model those that only `observe` uses. */
export function parameterFormulas({ system }: Observation): ReturnType<typeof parseFormula>[] {
  return Array.from(system.parameters.keys(), (name) => parseFormula(name, 'observe'));
}

/** `system` is the model's own. Without an `observation`, nothing is observed. */
export function fittableOf(
  system: System,
  observation: Observation | undefined,
  costOfRun: (point: Point) => Cost,
): Fittable {
  const { texts = new Map<string, string>(), incidences } = observation ?? {};
  let equations: CompiledSystem | undefined;
  const r0 = (point: Values): number => {
    (equations ??= new CompiledSystem(system)).reset(point);
    return diseaseFree(equations)?.r0 ?? NaN;
  };
  return {
    parameters: [...system.parameters.keys()],
    observed: Array.from(texts, ([column, expression]) => ({
      column,
      expression,
      isIncidence: Boolean(incidences?.has(column)),
    })),
    check: (point) =>
      isRandom(point as Point)
        ? {
            key: 'solver',
            cause: `a fit needs a solver without noise, such as rk45, and this is ${point.solver}. The scatter of the data is the fit's "noise".`,
          }
        : undefined,
    objectionTo: (point, t) =>
      isDiscrete(point as Point) && t > 0 && !divides(Number(point.dt), t)
        ? `${point.solver} has values only at whole steps of dt = ${point.dt}`
        : undefined,
    predict: observation ? predictorOf(observation, system.stocks.length) : () => [],
    r0: system.definition.flows.some(({ infection }) => infection) ? r0 : undefined,
    seconds: (point, rows, lastTime) =>
      costOfRun(untilTime(point, lastTime)).seconds + rows * SECONDS_A_ROW,
  };
}

const untilTime = (point: Values, duration: number): Point =>
  ({ ...point, duration, record_every: 0 }) as Point;

/** The stocks from `firstSum` on are the sums that stand for new(X). */
function predictorOf({ system, texts }: Observation, firstSum: number): Fittable['predict'] {
  // The runs need no variables, whose peaks would take time to follow.
  const solvers = solversOf({ ...system, variables: [] });
  const count = system.stocks.length;
  let expressions: CompiledSystem | undefined;
  let states = new Float64Array(0);
  return (point, { times, intervalStarts }) => {
    if (states.length < count * times.length) states = new Float64Array(count * times.length);
    const run = untilTime(point, times[times.length - 1]);
    const solver = solvers(run);
    const hasEnded = solver.run(run, undefined, times, (row, index) => {
      for (let i = 0; i < count; i++) states[index * count + i] = row[i];
    });
    if (solver.endless) {
      const values = Array.from(system.parameters.keys(), (name) => [name, point[name]] as const);
      throw new ModelMistake(
        `${solver.endless} The fit met this at ${describeValues(Object.fromEntries(values))}.`,
      );
    }
    if (!hasEnded) return undefined;

    expressions ??= new CompiledSystem({
      ...system,
      variables: system.variables.slice(-texts.size),
    });
    const { stocks, variables, evaluate } = expressions;
    expressions.reset(run);
    const means = Array.from(variables, () => new Float64Array(times.length));
    for (let row = 0; row < times.length; row++) {
      // One evaluation serves all neighbouring columns whose intervals start at the same row.
      for (let c = 0, evaluated = NaN; c < means.length; c++) {
        const start = intervalStarts?.[c]?.[row] ?? row - 1;
        if (start !== evaluated) {
          for (let i = 0; i < count; i++)
            stocks[i] =
              states[row * count + i] -
              (i >= firstSum && start >= 0 ? states[start * count + i] : 0);
          evaluate(times[row]);
          evaluated = start;
        }
        means[c][row] = variables[c];
      }
    }
    return means;
  };
}
