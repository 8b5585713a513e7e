// Runs a block of replicas of `contagion`, each from the start to `duration`.
import { recordTimes, rowCount } from '@episweep/language';
import { type Block, type Tally, type TallyShape, Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { chooseEngine } from '../engine/choose-engine.js';
import { FIRST } from '../engine/population.js';
import type { Workspace } from '../engine/workspace.js';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import type { CoursePoint } from '../settings.js';
import { canChange } from './can-change.js';
import { checkedSeedCounts, scatterSeeds } from './start.js';
import { VariableOutcomes } from './variable-outcomes.js';

export function outbreakTallyShape(
  { names, recordedVariables }: Rules,
  point: CoursePoint,
): TallyShape {
  return {
    // One column of `series` after the other.
    series: rowCount(point) * (names.length + recordedVariables.length),
    // Each stock's final value, then each one's peak, then the time of each peak, and the time of the end.
    // The same three of the variables follow.
    outcome: 3 * (names.length + recordedVariables.length) + 1,
    capped: 1,
  };
}

export function simulateOutbreaks(
  rules: Rules,
  { parameters: point, random, kept }: Block<CoursePoint>,
  replicas: number,
  space: Space,
  workspace: Workspace,
): Tally {
  const { names, recordedVariables, totals: equations } = rules;
  const rates = new Rates(rules, point, point.duration, space.weights !== undefined);
  const counts = checkedSeedCounts(rates, space.nodes);
  const setting = {
    rates,
    space,
    workspace,
    generator: new Xoshiro(random),
    stopsAtExtinction: false,
  };
  const epidemic = chooseEngine(setting);
  const { population } = epidemic;
  const { totals, peaks, peakTimes } = population;

  const times = recordTimes(point);
  const stocks = names.length;
  const series = new Float64Array(times.length * (stocks + recordedVariables.length));
  const variables = new VariableOutcomes(
    equations,
    recordedVariables.map(([, index]) => index),
    point.duration,
    point.solver === 'agents' ? point.dt : undefined,
  );
  const run = { totals, advance: (t: number): void => void epidemic.advance(t) };
  const outcome = new Float64Array(3 * stocks + 1 + variables.values.length);
  const capped = new Float64Array(1);
  const record = (row: number, into: Float64Array): void => {
    for (let stock = 0; stock < stocks; stock++) into[stock * times.length + row] += totals[stock];
    if (recordedVariables.length === 0) return;
    for (let stock = 0; stock < stocks; stock++) equations.stocks[stock] = totals[stock];
    equations.evaluate(times[row]);
    for (let i = 0; i < recordedVariables.length; i++)
      into[(stocks + i) * times.length + row] += equations.variables[recordedVariables[i][1]];
  };
  const recordEnd = (endTime: number, into: Float64Array): void => {
    for (let stock = 0; stock < stocks; stock++) {
      into[stock] += totals[stock];
      into[stocks + stock] += peaks[FIRST + stock];
      into[2 * stocks + stock] += peakTimes[FIRST + stock];
    }
    into[3 * stocks] += endTime;
    for (let i = 0; i < variables.values.length; i++)
      into[3 * stocks + 1 + i] += variables.values[i];
  };

  equations.reset(point);
  for (let replica = 0; replica < replicas; replica++) {
    epidemic.start(() => scatterSeeds(population, counts, point.dilution));
    variables.start();
    const [course, outcomes] = [kept?.course(replica), kept?.outcomes(replica)];
    for (let row = 0; row < times.length; row++) {
      variables.advance(run, times[row]);
      record(row, series);
      if (course) record(row, course);
    }
    variables.advance(run, point.duration);
    const endTime = canChange(epidemic, setting) ? point.duration : population.lastChange;
    recordEnd(endTime, outcome);
    if (outcomes) recordEnd(endTime, outcomes);
    capped[0] += Number(epidemic.hasCapped);
  }
  epidemic.clear();
  return { series, outcome, capped };
}
