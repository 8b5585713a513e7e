import { CompiledSystem, recordTimes, type System } from '@episweep/language';
import type { Point } from '../solvers/settings.js';

/**
 * An expression's values in the rows of `series`. Wherever it uses a variable, it takes that variable's own
 * column, because the mean of a product over the replicas is not the product of the means.
 */
export class SeriesExpression {
  /** Whether the expression of the columns' means is also the mean of the expression. */
  readonly isLinear: boolean;
  private readonly equations: CompiledSystem;
  /** The columns of `series` that stand for the equations' stocks. */
  private readonly columns: readonly number[];

  /**
   * The system's last variable is the expression, and its other variables are those of `series`.
   */
  constructor(system: System) {
    const calculation = system.calculation.copy();
    const result = system.variables[system.variables.length - 1];
    const recorded = [...system.stocks, ...system.variables.slice(0, -1)];
    const inputs = [...new Set(recorded)].filter(
      (instruction) => calculation.instructions[instruction].onStocks,
    );
    for (const instruction of inputs)
      calculation.instructions[instruction] = {
        ...calculation.instructions[instruction],
        operation: 'input',
        args: [],
      };
    this.columns = inputs.map((instruction) => recorded.indexOf(instruction));
    const zeros = inputs.map(() => calculation.number(0));
    this.equations = new CompiledSystem({
      ...system,
      calculation,
      stocks: inputs,
      initial: zeros,
      changes: zeros,
      rates: [],
      variables: [result],
    });
    this.isLinear = isLinear(system, result, new Set(inputs));
  }

  /** `series` holds one column after the other. */
  valuesOf(series: Float64Array, point: Point): Float64Array {
    const { equations, columns } = this;
    const times = recordTimes(point);
    equations.reset(point);
    return times.map((t, row) => {
      for (let i = 0; i < columns.length; i++)
        equations.stocks[i] = series[columns[i] * times.length + row];
      equations.evaluate(t);
      return equations.variables[0];
    });
  }
}

/**
 * Whether the instruction `result` is linear in these inputs, with factors that are the same in all
 * replicas.
 */
function isLinear(system: System, result: number, inputs: ReadonlySet<number>): boolean {
  const { calculation } = system;
  // The instructions that have the same value in all replicas.
  const certain = conservedTotals(system);
  const linear = new Set(inputs);
  for (const i of calculation.needed([result])) {
    const { operation, args, onStocks } = calculation.instructions[i];
    const isCertain = args.map((arg) => certain.has(arg));
    if (!onStocks || (args.length > 0 && !isCertain.includes(false))) certain.add(i);
    const keepsLinear =
      ['add', 'subtract', 'negate'].includes(operation) ||
      (operation === 'multiply' && isCertain.includes(true)) ||
      (operation === 'divide' && isCertain[1]) ||
      (operation === 'choose' && isCertain[0]);
    if (certain.has(i) || (keepsLinear && args.every((arg) => linear.has(arg)))) linear.add(i);
  }
  return linear.has(result);
}

/** The sums of stocks that no flow or event changes, such as S + I + R in a closed population. */
function conservedTotals({ calculation, stocks, definition }: System): Set<number> {
  const weights = new Map(
    stocks.map((instruction) => [instruction, stocks.map((one) => Number(one === instruction))]),
  );
  calculation.instructions.forEach(({ operation, args }, i) => {
    const [a, b] = args.map((arg) => weights.get(arg));
    if (operation === 'add' && a && b)
      weights.set(
        i,
        a.map((weight, stock) => weight + b[stock]),
      );
  });
  const isConserved = (weight: readonly number[]): boolean =>
    definition.events.every(({ set }) => [...set.keys()].every((stock) => weight[stock] === 0)) &&
    definition.flows.every(({ from, to }) => (weight[from] ?? 0) === (weight[to] ?? 0));
  return new Set(
    [...weights].flatMap(([instruction, weight]) => (isConserved(weight) ? [instruction] : [])),
  );
}
