// Tells whether a run of a metapopulation has come to its end, or was only stopped.
import { Bounds } from '@episweep/language';
import type { Nodes } from './nodes.js';
import type { Patch, Point } from './patch.js';

const FAR_FUTURE: number = 1e15;

/** Makes the test of whether any flow could still happen after `duration`. Moves alone do not count. */
export function flowTest({ system }: Patch, point: Point): (nodes: Nodes) => boolean {
  const { calculation, stocks, rates, definition } = system;
  const bounds = new Bounds(system, true);
  const { low, high } = bounds;
  for (const [name, input] of system.parameters) bounds.fix(input, Number(point[name]));
  const steps = calculation.needed(rates).map((instruction) => [instruction]);
  const isZero = (i: number): boolean => low[i] === 0 && high[i] === 0;

  const canFlowBetween = (
    fewest: (stock: number) => number,
    most: (stock: number) => number,
  ): boolean => {
    stocks.forEach((input, i) => ([low[input], high[input]] = [fewest(i), most(i)]));
    for (const step of steps) {
      const { operation, args } = calculation.instructions[step[0]];
      const vanishes =
        operation === 'multiply' ? args.some(isZero) : operation === 'divide' && isZero(args[0]);
      if (vanishes) bounds.fix(step[0], 0);
      else bounds.compute(step, point.duration, FAR_FUTURE);
    }
    return definition.flows.some(
      ({ from, to }, i) =>
        (high[rates[i]] > 0 && (from < 0 || most(from) > 0)) ||
        (low[rates[i]] < 0 && (to < 0 || most(to) > 0)),
    );
  };

  return (nodes) => {
    // Individuals who move may come together in any numbers, up to the totals.
    if (
      !canFlowBetween(
        () => 0,
        (stock) => nodes.outcome[stock],
      )
    )
      return false;
    if (point.d > 0) return true;
    for (let node = 0; node < nodes.count; node++) {
      const own = (stock: number): number => nodes.stock(node, stock);
      if (canFlowBetween(own, own)) return true;
    }
    return false;
  };
}
