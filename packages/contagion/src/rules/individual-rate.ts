// Reads a flow's rate as the rate for one individual: `beta * S * I` from S is `beta * I`.
import type { Calculation, Flow, System } from '@episweep/language';
import { refuse } from '@episweep/model';

/**
 * Adds each flow's rate for one individual to `calculation`, which is a copy of the system's, and
 * returns their instructions. A flow that cannot be read in that way is refused.
 */
export function individualRates(system: System, calculation: Calculation): number[] {
  const names = [...system.definition.stocks.keys()];
  return system.definition.flows.map((flow, i) => {
    if (flow.from < 0 || flow.to < 0) refuseOpenFlow(flow, names);
    if (flow.delay) return calculation.number(0);
    const rate = withoutFactor(calculation, system.rates[i], system.stocks[flow.from]);
    if (rate !== undefined) return rate;
    const { text, expression } = flow.rate;
    const from = names[flow.from];
    const isProduct = expression.kind !== 'call' || /^([*/^]|.*\()$/.test(expression.name);
    return refuse(
      flow.rate,
      `each term of this rate must have ${from} as a factor, since what remains is the rate for one individual in ${from}. ` +
        `There a stock stands for the number of its neighbours in that stock. If each individual is to leave at the rate "${text}", write ` +
        writtenFlow(from, names[flow.to], `${from} * ${isProduct ? text : `(${text})`}`, flow),
    );
  });
}

function writtenFlow(from: string, to: string, rate: string, flow: Flow): string {
  const timing = flow.delay ? 'delay: ...' : `rate: ${rate.includes(',') ? `"${rate}"` : rate}`;
  return `{ from: ${from}, to: ${to}, ${timing}${flow.infection ? ', infection: true' : ''} }`;
}

function refuseOpenFlow(flow: Flow, names: readonly string[]): never {
  const vacant = ['D', 'Dead', 'Vacant'].find((name) => !names.includes(name)) ?? 'Vacancy';
  const example =
    flow.from < 0
      ? `for a birth, add a stock ${vacant} for the nodes of the dead, and write ${writtenFlow(vacant, names[flow.to], `birth * ${vacant}`, flow)}`
      : `for a death, add a stock ${vacant}, and write ${writtenFlow(names[flow.from], vacant, flow.rate.text, flow)}`;
  refuse(
    flow.rate,
    `a flow needs both "from" and "to" here, since each node keeps its individual: ${example}`,
  );
}

/** The instruction for `result` divided by `factor`. Undefined unless each of its terms has that factor. */
function withoutFactor(
  calculation: Calculation,
  result: number,
  factor: number,
): number | undefined {
  const quotients = new Map<number, number>([[factor, calculation.number(1)]]);
  const usesFactor = new Set([factor]);
  for (const i of calculation.needed([result])) {
    const { operation, args, value } = calculation.instructions[i];
    if (args.some((arg) => usesFactor.has(arg))) usesFactor.add(i);
    const [a, b, c] = args.map((arg) => quotients.get(arg));
    let parts: (number | undefined)[] | undefined;
    if (operation === 'number' && value === 0) quotients.set(i, i);
    else if (operation === 'add' || operation === 'subtract') parts = [a, b];
    else if (operation === 'negate') parts = [a];
    else if (operation === 'divide') parts = [a, args[1]];
    else if (operation === 'multiply') parts = a === undefined ? [args[0], b] : [a, args[1]];
    // A test such as if(I > 0, gamma * I, 0) is meant of the total, and would be read of the neighbours.
    else if (operation === 'choose' && !usesFactor.has(args[0])) parts = [args[0], b, c];
    if (parts?.every((part) => part !== undefined))
      quotients.set(i, calculation.apply(operation, ...parts));
  }
  return quotients.get(result);
}
