// Finds, before any work, the values with which a definition cannot be run.
import { divides, rowCount } from '@episweep/language';
import { checkSpace, knownDegreeOf } from '@episweep/space';
import { type Conflict, type CoursePoint, hasMobility, isInSteps } from '../settings.js';
import type { LocalFlow } from './local-rules.js';
import type { Rates } from './rates.js';

/** A sum of probabilities may exceed 1 by this much through rounding. */
export const PROBABILITY_SLACK: number = 1e-9;

/** A run may last this many times the shortest mean wait. Beyond that, the clock would lose the waits in rounding. */
const MOST_WAITS: number = 1e12;

/** A delay's sd may be this many times its mean. */
const MOST_VARIATION: number = 100;

/** Rates are tried at this many times, and at no more than about this many numbers of neighbours in a stock. */
const TIMES_TRIED: number = 64;
const COUNTS_TRIED: number = 16;

const SMALL_WEIGHT: number = 1e-6;

const MAX_RECORDED_VALUES: number = 2e7;

/** `endKey` is the parameter that decides when a run ends. */
export function checkPoint(rates: Rates, endKey: string): Conflict | undefined {
  return (
    checkSpace(rates.point) ??
    checkMovement(rates) ??
    checkDelays(rates) ??
    checkRates(rates, endKey)
  );
}

/** Checks the length of a time course that has this many columns. */
export function checkRowCount(
  point: Pick<CoursePoint, 'duration' | 'record_every'>,
  columns: number,
): Conflict | undefined {
  if (rowCount(point) * columns <= MAX_RECORDED_VALUES) return undefined;
  return {
    key: 'duration',
    cause: `each point would have ${rowCount(point)} rows in series. Raise record_every.`,
  };
}

/** Checks the times of a time course that has this many columns. */
export function checkCourse(point: CoursePoint, columns: number): Conflict | undefined {
  const { dt, record_every: every } = point;
  const tooLong = checkRowCount(point, columns);
  if (tooLong || !isInSteps(point)) return tooLong;
  const key = every > 0 && !divides(dt, every) ? 'record_every' : 'duration';
  if (divides(dt, point[key])) return undefined;
  return { key, cause: `${key} is ${point[key]}, which is no whole number of steps of dt = ${dt}` };
}

/** Refuses a point at which someone can be infected while nobody else is. */
export function checkExtinction(rates: Rates, model: string): Conflict | undefined {
  const { infected } = rates.rules;
  const leadsIn = ({ from, to }: { from: number; to: number }): boolean =>
    infected.includes(to) && !infected.includes(from);
  const open =
    rates.delays.find(leadsIn) ??
    rates.flows.find((flow) => leadsIn(flow) && !rates.vanishes(flow, infected));
  if (!open) return undefined;
  return {
    key: keyOf(rates, open.flow),
    cause: `${model} needs an epidemic that can die out, but ${rates.rules.describe(open.flow)} can happen while nobody is infected. The model contagion can run it.`,
  };
}

function checkMovement({ point, rules }: Rates): Conflict | undefined {
  if (point.dilution === 1)
    return {
      key: 'dilution',
      cause: 'dilution must be below 1: empty nodes have nobody to infect',
    };
  if (point.d > 0 && rules.infected.length === 0)
    return {
      key: 'd',
      cause: 'only the infected swap, and no flow is an infection. Add "infection: true" to one.',
    };
  for (const key of hasMobility(point) ? (['mobility', 'd'] as const) : (['d'] as const))
    if (isInSteps(point) && point[key] * point.dt > 1 + PROBABILITY_SLACK)
      return {
        key,
        cause: `in steps, ${key} times dt is a probability, but it is ${point[key]} × ${point.dt}. Lower dt.`,
      };
  return undefined;
}

function checkDelays(rates: Rates): Conflict | undefined {
  for (const { flow, mean, sd } of rates.delays) {
    const fault = !(mean > 0 && mean < Infinity)
      ? `must be above 0, but is ${mean}`
      : rates.end / mean > MOST_WAITS
        ? `is ${mean}, which is too short for the clock of a run to t = ${rates.end}`
        : !(sd >= 0 && sd <= MOST_VARIATION * mean) &&
          `must have an sd from 0 to ${MOST_VARIATION} times its mean, but has ${sd}`;
    if (fault)
      return {
        key: keyOf(rates, flow),
        cause: `the delay of ${rates.rules.describe(flow)} ${fault}`,
      };
  }
  return undefined;
}

/** Tries the rates in neighbourhoods that the space can have. Others are checked when a run meets them. */
function checkRates(rates: Rates, endKey: string): Conflict | undefined {
  const { point, allFlows, end } = rates;
  const inSteps = isInSteps(point);
  if (inSteps && end / point.dt > MOST_WAITS / 10)
    return {
      key: endKey,
      cause: `a run to t = ${end} is more than 10¹¹ steps of dt = ${point.dt}`,
    };
  const lastTime = inSteps ? Math.max(0, end - point.dt) : end;
  const times = Array.from(
    { length: allFlows.some(({ onTime }) => onTime) ? TIMES_TRIED : 1 },
    (_, i) => {
      const time = (i * lastTime) / (TIMES_TRIED - 1);
      return inSteps ? Math.round(time / point.dt) * point.dt : time;
    },
  );
  const totals = new Float64Array(rates.stockCount);
  for (const neighbourhood of neighbourhoodsOf(rates, allFlows))
    for (const time of times) {
      const values = rates.evaluate(neighbourhood, time).slice();
      totals.fill(0);
      for (const flow of allFlows) {
        const rate = values[flow.index];
        // A file's links may have weights, so that no number of neighbours is sure to occur.
        const isSure = point.network !== 'file' || flow.stocks.length === 0;
        const total = (totals[flow.from] += isSure ? rate : 0);
        let cause = rates.faultOf(flow, rate, neighbourhood, time);
        if (cause && !isSure && isSoundForSmallWeights(rates, flow, neighbourhood, time))
          cause = undefined;
        if (!cause && inSteps && total * point.dt > 1 + PROBABILITY_SLACK)
          cause = `in steps, a rate times dt is a probability. But an individual${rates.describe(flow.flow, neighbourhood, time)} would leave ${rates.rules.names[flow.from]} with the probability ${Number((total * point.dt).toPrecision(6))}. Lower dt, or use "solver: gillespie".`;
        if (!cause && rate * end > MOST_WAITS)
          cause = `${rates.rules.describe(flow.flow)} has the rate ${rate}, which is too fast for the clock of a run to t = ${end}`;
        if (cause) return { key: keyOf(rates, flow.flow), cause };
      }
    }
  return undefined;
}

function isSoundForSmallWeights(
  rates: Rates,
  flow: LocalFlow,
  neighbourhood: Float64Array,
  time: number,
): boolean {
  const light = neighbourhood.map((count, i) =>
    i < rates.stockCount ? SMALL_WEIGHT * count : count,
  );
  return !rates.faultOf(flow, rates.evaluate(light, time)[flow.index], light, time);
}

/** Neighbourhoods in which some neighbours are in one stock, and the others in the first. */
function* neighbourhoodsOf(rates: Rates, flows: readonly LocalFlow[]): Generator<Float64Array> {
  const degree = knownDegreeOf(rates.point);
  yield rates.neighbourhood(degree);
  const stride = Math.ceil(degree / COUNTS_TRIED);
  for (const stock of new Set(flows.flatMap(({ stocks }) => stocks.map((s) => s || 1))))
    for (let count = degree; count > 0; count -= stride)
      yield rates.neighbourhood(degree, [[stock, count]]);
}

/** The first parameter in a flow's rate, at whose line a message about that flow points. */
function keyOf({ rules }: Rates, flow: number): string {
  const { calculation, parameters, rates } = rules.system;
  const needed = calculation.needed([rates[flow]]);
  return [...parameters].find(([, input]) => needed.includes(input))?.[0] ?? 'solver';
}
