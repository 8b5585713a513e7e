// Binds the names of a definition: each becomes a stock, a variable, a table or a parameter, or is
// refused. A stock is a compartment, such as S or I, and a flow moves individuals between stocks.
import { quote, refuse, suggest } from '@episweep/model';
import { Calculation } from './calculation.js';
import type { Definition } from './definition.js';
import { type EventRule, mapEvent, testsOf } from './events.js';
import { type Builtin, FUNCTIONS, OPERATORS } from './functions.js';
import type { LookUp } from './look-up.js';
import { type Expression, type Formula, MAX_DEPTH, refuseIn } from './parse.js';

/**
 * A WebAssembly function may have 50,000 locals. Each instruction needs one, and on a grid a few.
 */
const MAX_INSTRUCTIONS: number = 10_000;

/** How deeply variables and operations may be nested. The call stack allows some thousands. */
const MAX_NESTING: number = 5 * MAX_DEPTH;

/** Advice for names that users bring from other languages. */
const HINTS: ReadonlyMap<string, string> = new Map([
  ['e', 'Write exp(x) for e^x.'],
  ['ln', 'The natural logarithm is log.'],
  ['pow', 'Write a^b.'],
  ['time', 'The time is t.'],
]);

/**
 * A definition whose expressions are one calculation. The numbers here are indices of its
 * instructions.
 */
export interface System {
  readonly definition: Definition;
  readonly calculation: Calculation;
  readonly tables: readonly LookUp[];
  /** The names that the definition uses but does not declare, in the order of their first use. */
  readonly parameters: ReadonlyMap<string, number>;
  readonly time: number;
  // The arrays from here on follow the order of the definition.
  readonly stocks: readonly number[];
  readonly initial: readonly number[];
  readonly variables: readonly number[];
  readonly rates: readonly number[];
  /** Each stock's inflows less its outflows. */
  readonly changes: readonly number[];
  readonly events: readonly EventRule<number>[];
  /** For each stock, whether it is a counter: a stock that no rate or test depends on, such as the dead. */
  readonly counters: readonly boolean[];
  /** The further formulas that `bind` was given, such as diffusion coefficients. */
  readonly extras: readonly number[];
}

export interface Binding {
  /**
   * The names that the campaign sets. If this is left out, any unknown name becomes a parameter.
   */
  readonly given?: readonly string[];
  /** The names of the solver's settings, which cannot be parameters. */
  readonly settings: readonly string[];
  readonly extras?: readonly Formula[];
  /** Whether the model could search for a parameter that the campaign leaves out. */
  readonly takesControl?: boolean;
}

export function bind(
  definition: Definition,
  { given, settings, extras = [], takesControl }: Binding,
): System {
  for (const name of given ?? []) {
    const formula = definition.stocks.get(name);
    if (formula)
      refuse(
        formula,
        `${name} is a stock, and so no parameter. To set its start, write a name here, such as ${name}0, and set that.`,
      );
  }
  const calculation = new Calculation();
  const time = calculation.input('time');
  const stocks = new Map(
    Array.from(definition.stocks.keys(), (name) => [name, calculation.input('stock')]),
  );
  const parameters = new Map<string, number>();
  const tableNames = [...definition.tables.keys()];
  let nesting = 0;

  const parameter = (name: string, fail: (cause: string) => never): number => {
    if (settings.includes(name)) fail(`${name} is a setting of the solver. Choose another name.`);
    if (['seed', 'replicas'].includes(name))
      fail(`${name} is a key of the campaign. Choose another name.`);
    const isControl = name === definition.control?.name;
    if (given && !given.includes(name) && !definition.defaults.has(name) && !isControl) {
      const known = [
        ...stocks.keys(),
        ...definition.variables.keys(),
        ...definition.defaults.keys(),
        ...given,
      ];
      const hint =
        HINTS.get(name) ??
        suggest(
          name,
          [...new Set(known)].filter((other) => other && !settings.includes(other)),
        );
      const advice =
        takesControl && !definition.control
          ? ` To search for its critical value, add "control: ${name}".`
          : '';
      fail(`${quote(name)} is no stock, variable or parameter. ${hint}${advice}`);
    }
    if (!parameters.has(name)) parameters.set(name, calculation.input('parameter'));
    return parameters.get(name) as number;
  };

  const builtin = (name: string, fail: (cause: string) => never): Builtin => {
    // A function's name ends with its opening bracket.
    const word = name.slice(0, -1);
    const table = tableNames.indexOf(word);
    const found = OPERATORS.get(name) ?? FUNCTIONS.get(word);
    if (found) return found;
    if (table >= 0)
      return {
        arity: [1, 1],
        record: (_, [x]) => calculation.apply('lookUp', calculation.number(table), x),
      };
    return fail(
      `there is no function or table ${quote(word)}. ${HINTS.get(word) ?? suggest(word, [...tableNames, ...FUNCTIONS.keys()])}`,
    );
  };

  /**
   * Returns a function that adds a formula to the calculation. With `atStart`, the time is 0 and a
   * stock stands for its initial value.
   */
  function formulaRecorder(atStart: boolean): (formula: Formula, name?: string) => number {
    const done = new Map<Expression, number>();
    // The variables that are being resolved, to find a circle among them.
    const resolving: string[] = [];

    function record(formula: Formula, expression: Expression): number {
      if (expression.kind === 'number') return calculation.number(expression.value);
      const fail = (cause: string): never => refuseIn(formula, expression.at, cause);
      if (++nesting > MAX_NESTING) fail('too many variables depend on each other in a row');
      if (calculation.instructions.length > MAX_INSTRUCTIONS)
        refuse(formula, `the definition has more than ${MAX_INSTRUCTIONS} operations`);
      const instruction =
        done.get(expression) ??
        (expression.kind === 'name'
          ? resolve(expression.name, fail)
          : call(formula, expression, fail));
      done.set(expression, instruction);
      nesting--;
      return instruction;
    }

    function call(
      formula: Formula,
      { name, args }: Expression & { kind: 'call' },
      fail: (cause: string) => never,
    ): number {
      const found = builtin(name, fail);
      const [fewest, most] = found.arity;
      if (args.length < fewest || args.length > most)
        fail(
          `${name}) takes ${fewest}${most > fewest ? ' or more' : ''} argument${most > 1 ? 's' : ''}, not ${args.length}`,
        );
      return found.record(
        calculation,
        args.map((arg) => record(formula, arg)),
      );
    }

    function resolve(name: string, fail: (cause: string) => never): number {
      if (name === 't') return atStart ? calculation.number(0) : time;
      if (name === 'pi') return calculation.number(Math.PI);
      if (definition.tables.has(name)) fail(`${name} is a table. Write ${name}(t).`);
      const formula =
        definition.variables.get(name) ?? (atStart ? definition.stocks.get(name) : undefined);
      if (!formula) return stocks.get(name) ?? parameter(name, fail);
      if (resolving.includes(name))
        fail(
          `these depend on each other in a circle: ${[...resolving.slice(resolving.indexOf(name)), name].join(' → ')}`,
        );
      return recordFormula(formula, name);
    }

    function recordFormula(formula: Formula, name: string = ''): number {
      resolving.push(name);
      const instruction = record(formula, formula.expression);
      resolving.pop();
      return instruction;
    }
    return recordFormula;
  }

  const [atStart, duringRun] = [formulaRecorder(true), formulaRecorder(false)];
  const rates = definition.flows.map(({ rate }) => duringRun(rate));
  const variables = Array.from(definition.variables, ([name, formula]) => duringRun(formula, name));
  const initial = Array.from(definition.stocks, ([name, formula]) => atStart(formula, name));
  const changes = initial.map((_, stock) => {
    let total: number | undefined;
    definition.flows.forEach(({ to }, i) => {
      if (to === stock)
        total = total === undefined ? rates[i] : calculation.apply('add', total, rates[i]);
    });
    definition.flows.forEach(({ from }, i) => {
      if (from === stock)
        total =
          total === undefined
            ? calculation.apply('negate', rates[i])
            : calculation.apply('subtract', total, rates[i]);
    });
    return total ?? calculation.number(0);
  });
  const events = definition.events.map((event) => {
    const bound = mapEvent(event, (formula) => duringRun(formula));
    checkEvent(event, bound, calculation);
    return bound;
  });
  const read = new Set(calculation.needed([...rates, ...testsOf(events)]));
  return {
    definition,
    counters: Array.from(stocks.values(), (instruction) => !read.has(instruction)),
    calculation,
    tables: [...definition.tables.values()],
    extras: extras.map((formula) => duringRun(formula)),
    parameters,
    time,
    stocks: [...stocks.values()],
    initial,
    variables,
    rates,
    changes,
    events,
  };
}

function checkEvent(
  written: EventRule<Formula>,
  bound: EventRule<number>,
  { instructions }: Calculation,
): void {
  for (const key of ['at', 'every', 'when'] as const) {
    const [formula, instruction] = [written[key], bound[key]];
    if (!formula || instruction === undefined) continue;
    const varies = instructions[instruction].onTime || instructions[instruction].onStocks;
    if (key === 'when' && !varies)
      refuse(
        formula,
        'this test depends on neither a stock nor t, so it never turns true. For a time, write "at".',
      );
    if (key !== 'when' && varies)
      refuse(formula, `${key} may depend only on parameters. For a test, write "when".`);
  }
}

/** For each stock, whether it is a switch: a stock without flows, which an event sets. */
export function switchesOf({ stocks, events, definition }: System): boolean[] {
  return stocks.map(
    (_, stock) =>
      events.some(({ set }) => set.has(stock)) &&
      !definition.flows.some(({ from, to }) => from === stock || to === stock),
  );
}

/** Whether any rate changes with the time itself. */
export function dependsOnTime({ calculation, rates }: System): boolean {
  return rates.some((rate) => calculation.instructions[rate].onTime);
}

/**
 * The same system with a rewritten calculation, where `moved[i]` is the new index of instruction i.
 */
export function withCalculation(
  system: System,
  calculation: Calculation,
  moved: readonly number[],
): System {
  const move = (instructions: readonly number[]): number[] =>
    instructions.map((instruction) => moved[instruction]);
  return {
    ...system,
    calculation,
    parameters: new Map(
      Array.from(system.parameters, ([name, instruction]) => [name, moved[instruction]]),
    ),
    time: moved[system.time],
    stocks: move(system.stocks),
    initial: move(system.initial),
    variables: move(system.variables),
    rates: move(system.rates),
    changes: move(system.changes),
    extras: move(system.extras),
    events: system.events.map((event) => mapEvent(event, (instruction) => moved[instruction])),
  };
}
