// The mean-field equations of a definition: every node has the mean degree, and its neighbours are in
// each stock in the same shares as all nodes are. They leave out that infections cluster.
import { recordTimes, rowCount } from '@episweep/language';
import type { Computation } from '@episweep/model';
import { type Space, spaceIn } from '@episweep/space';
import { RungeKutta } from '@episweep/stats';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import { type CoursePoint, isInSteps } from '../settings.js';
import { checkedSeedCounts } from './start.js';

/** A step of the integration changes a stock by at most this share. */
const STEP_SHARE: number = 0.1;

/** Equations that need more steps are not solved. */
const MOST_STEPS: number = 1e6;

/**
 * The mean of a rate is the rate at the mean numbers of neighbours only if it is linear in them. Delays
 * and rates that change with the time are left out too.
 */
export function hasMeanField({ whenFull, system }: Rules): boolean {
  return (
    whenFull.flows.length === system.definition.flows.length &&
    whenFull.flows.every(({ terms, onTime }) => terms && !onTime)
  );
}

export function meanField(rules: Rules): Computation<CoursePoint, unknown> {
  return {
    key: (point) => (point.record_every > 0 ? point : undefined),
    shape: (point) => ({
      meanField: { merge: 'once', atMost: rowCount(point) * rules.names.length },
    }),
    cost: (point) => ({ seconds: 1e-3, bytes: 8 * rowCount(point) * rules.names.length }),
    compute: (point, context) => ({ meanField: solve(rules, point, spaceIn(context, point)) }),
  };
}

/** One stock's time course after the other, in individuals. It is empty where the equations do not apply. */
function solve(rules: Rules, point: CoursePoint, space: Space): Float64Array {
  if (space.weights) return new Float64Array(0);
  const rates = new Rates(rules, point, point.duration);
  const { nodes, meanDegree: degree } = space;
  const stocks = rules.names.length;
  const shares = Float64Array.from(checkedSeedCounts(rates, nodes), (count) => count / nodes);
  shares[0] = (1 - shares.reduce((sum, share) => sum + share, 0)) * (1 - point.dilution);

  const neighbourhood = rates.neighbourhood(degree);
  const derivative = (y: Float64Array, slope: Float64Array): void => {
    for (let stock = 0; stock < stocks; stock++) neighbourhood[stock] = degree * y[stock];
    const values = rates.evaluate(neighbourhood, 0);
    slope.fill(0);
    for (const { from, to, index } of rates.flows) {
      slope[from] -= y[from] * values[index];
      slope[to] += y[from] * values[index];
    }
  };
  // A linear rate is highest where all neighbours are in one stock.
  const fastest = Math.max(
    ...rules.names.map((_, stock) => {
      const values = rates.evaluate(rates.neighbourhood(degree, [[stock, degree]]), 0);
      return rates.flows.reduce((sum, { index }) => sum + Math.abs(values[index]), 0);
    }),
  );
  const longestStep = isInSteps(point) ? point.dt : STEP_SHARE / fastest;
  if (!(point.duration / longestStep <= MOST_STEPS)) return new Float64Array(0);

  const solver = new RungeKutta(stocks, derivative);
  const times = recordTimes(point);
  const course = new Float64Array(stocks * times.length);
  times.forEach((time, row) => {
    const span = time - (times[row - 1] ?? 0);
    const steps = (isInSteps(point) ? Math.round : Math.ceil)(span / longestStep);
    for (let step = 0; step < steps; step++) {
      if (isInSteps(point)) {
        derivative(shares, solver.slope);
        for (let stock = 0; stock < stocks; stock++)
          shares[stock] += point.dt * solver.slope[stock];
      } else solver.step(shares, span / steps);
    }
    shares.forEach((share, stock) => (course[stock * times.length + row] = share * nodes));
  });
  // In steps, a probability above 1 takes a stock below 0.
  return course.every((count) => count >= 0) ? course : new Float64Array(0);
}
