// Finds the infected stocks of a definition: those that an infection passes through on its way to
// the next one. They are the stocks of the next-generation matrix.
import type { Flow } from '@episweep/language';
import type { LocalFlow, LocalRules, Range } from './local-rules.js';

/** The stocks follow from the definition alone, so the parameters get values that are nothing special. */
const ORDINARY: readonly Range[] = [
  [0.25, 0.5],
  [3, 4],
];
const MANY: number = 1e6;

export function infectedStocks(rules: LocalRules): number[] {
  const { flows, stocks } = rules.system.definition;
  const infections = flows.filter(({ infection }) => infection);
  const entries = infections.map(({ to }) => to);
  const susceptible = infections.map(({ from }) => from).filter((from) => !entries.includes(from));
  const others = [...Array(stocks.size).keys()].filter((stock) => !susceptible.includes(stock));
  const transfers = flows.filter(
    ({ from, to, infection }) => !infection && others.includes(from) && others.includes(to),
  );
  const infectious = rules.flows
    .filter(({ flow }) => flows[flow].infection)
    .flatMap((flow) => causesOf(rules, flow, others));
  const followInfection = reachable(entries, transfers, 'from', 'to');
  const leadToInfection = reachable(infectious, transfers, 'to', 'from');
  return others.filter(
    (stock) =>
      entries.includes(stock) || (followInfection.has(stock) && leadToInfection.has(stock)),
  );
}

/** Which of the `candidates` make a flow happen, as I does and R does not in S · I / (S + I + R). */
function causesOf(rules: LocalRules, flow: LocalFlow, candidates: readonly number[]): number[] {
  const canHappenWith = (present: number): boolean =>
    ORDINARY.some(
      (values) =>
        rules.bound(
          flow,
          () => values,
          (stock) => [0, candidates.includes(stock) && stock !== present ? 0 : MANY],
          [0, MANY],
        )[1] > 0,
    );
  const used = flow.stocks.filter((stock) => candidates.includes(stock));
  const causes = canHappenWith(-1) ? [] : used.filter(canHappenWith);
  if (causes.length > 0) return causes;

  // The flow happens by itself too, or needs two stocks at once. Then any stock counts that is not
  // only in a denominator.
  const { calculation, rates, stocks } = rules.system;
  const reached = new Set([rates[flow.index]]);
  for (const i of reached) {
    const { operation, args } = calculation.instructions[i];
    for (const arg of operation === 'divide' ? [args[0]] : args) reached.add(arg);
  }
  return used.filter((stock) => reached.has(stocks[stock]));
}

/** Whether these flows lead from the stock `entry` to one that can be infected again. */
export function leadBackToInfection(entry: number, flows: readonly Flow[]): boolean {
  const later = reachable([entry], flows, 'from', 'to');
  return flows.some(({ from, infection }) => infection && later.has(from));
}

/** The stocks that these flows lead to from `start`, when each is followed from its end `by` to its end `to`. */
export function reachable(
  start: readonly number[],
  flows: readonly Flow[],
  by: 'from' | 'to',
  to: 'from' | 'to',
): Set<number> {
  const reached = new Set(start);
  for (const stock of reached)
    for (const flow of flows) if (flow[by] === stock) reached.add(flow[to]);
  return reached;
}
