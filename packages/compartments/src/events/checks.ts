// What is refused in a definition's events before a run, and the messages about them.
import { type System, testsOf } from '@episweep/language';
import { quote } from '@episweep/model';
import type { Equations } from '../solvers/equations.js';
import { isDiscrete, isRandom, type Point } from '../solvers/settings.js';
import { isStepwise } from '../timing/time-dependence.js';
import type { Events } from './events.js';

/** The most times that one event may be due in a run. Each costs a step or more. */
const MOST_REPEATS: number = 1e7;

const TWO_LEVELS: string =
  'Use an event with two levels, such as "{ when: I > 500, set: { contact: 0.4 } }" and "{ when: I < 100, set: { contact: 1 } }", where contact is a stock without flows.';

/** Finds what a point's solver cannot do with the events. It resets the equations. */
export function checkEvents(
  equations: Equations,
  point: Point,
): { key: string; cause: string } | undefined {
  const { system, eventTimes } = equations;
  equations.reset(point);
  eventTimes.evaluate(0);
  const names = [...system.parameters];
  /** The first parameter in an instruction, which is the one to blame. */
  const keyOf = (instruction: number = 0): string =>
    names.find(([, input]) => system.calculation.needed([instruction]).includes(input))?.[0] ??
    'duration';
  for (const [i, event] of system.events.entries()) {
    const [at, every] = eventTimes.values.subarray(2 * i);
    const written = system.definition.events[i];
    const name = `the event at ${quote(written.at?.text ?? '')}`;
    if (!(at >= 0))
      return { key: keyOf(event.at), cause: `${name} is due at ${at}, but a run starts at t = 0` };
    if (!(every > 0))
      return {
        key: keyOf(event.every),
        cause: `${name} repeats every ${every}, which must be above 0`,
      };
    if ((point.duration - at) / every > MOST_REPEATS)
      return {
        key: keyOf(event.every),
        cause: `${name} repeats every ${every}, which is more than 10⁷ times. Write it as a flow.`,
      };
  }
  if (isDiscrete(point) || !hasTestOfEquality(system, !isRandom(point))) return undefined;
  return {
    key: 'solver',
    cause: `with ${point.solver}, a test such as I == 500 or t == 20 holds only for an instant, and would not fire its event. Write I >= 500, or "at: 20".`,
  };
}

/** Whether an event's test asks for the equality of something that changes gradually: t, or else a stock that flows. */
export function hasTestOfEquality(system: System, stocksAreGradual: boolean): boolean {
  const { calculation, definition } = system;
  const flowing = definition.flows.flatMap(({ from, to }) => [from, to]);
  const gradual = new Set([
    system.time,
    ...system.stocks.filter((_, stock) => stocksAreGradual && flowing.includes(stock)),
  ]);
  return calculation.needed(testsOf(system.events)).some((i) => {
    const instruction = calculation.instructions[i];
    if (!instruction.args.some((arg) => gradual.has(arg))) return false;
    if (!isStepwise(system, instruction)) gradual.add(i);
    return instruction.operation === 'equal';
  });
}

/** A warning for each event that does not fire at t = 0 although its test is true. `events` has just started. */
export function startWarnings(equations: Equations, events: Events): string[] {
  return events.passedOver().map((event) => {
    const test = equations.system.definition.events[event].when?.text ?? '';
    return `the test ${quote(test)} is true at the start, so its event fires only after it has been false. To fire it at t = 0, write "t > 0 and (${test})"`;
  });
}

const timeOf = (t: number): number => Number(t.toPrecision(6));

export const endlessEvent = (test: string, t: number): string =>
  `the event with the test ${quote(test)} fires again and again without end, at t = ${timeOf(t)}. ${TWO_LEVELS}`;

export const chatteringEvent = (test: string, solver: string): string =>
  `in the model's equations, the event with the test ${quote(test)} fires again and again without end. With ${solver}, only the size of the ${solver === 'gillespie' ? 'jumps' : 'steps'} limits how often it does, so its count of firings means nothing. ${TWO_LEVELS.slice(0, -1)}`;

export const endlessRate = (t: number): string =>
  `a test in a rate switches back and forth without end, at t = ${timeOf(t)}: each side of its threshold drives the stocks to the other. ${TWO_LEVELS}`;
