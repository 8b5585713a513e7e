import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import type { Equations } from '../machine/equations.js';
import { changesAt, freedomOf, settle, sizeOf } from './steady.js';

/** The rates of the infected are exactly zero without them, so a trace this small gives exact derivatives. */
const TRACE: number = 1 / 0x1_0000_0000_0000_0000_0000_0000;

export interface DiseaseFree {
  readonly state: readonly number[];
  /** The stocks that an infection passes through on its way to the next. */
  readonly infected: readonly number[];
  /** By the next-generation matrix (van den Driessche and Watmough, 2002). NaN where nobody ever recovers. */
  readonly r0: number;
}

/** For equations that have just been reset. Undefined if no flow is an infection. */
export function diseaseFree(equations: Equations): DiseaseFree | undefined {
  const { flows } = equations.system.definition;
  const infections = flows.filter(({ infection }) => infection);
  if (infections.length === 0) return undefined;
  const susceptible = infections
    .map(({ from }) => from)
    .filter((from) => from >= 0 && !infections.some(({ to }) => to === from));

  // Everybody who has ever been infected goes back to where that happened.
  let state = Array.from(equations.stocks);
  for (const { from, to } of infections) {
    const later = reachable([to], (stock) =>
      flows
        .filter((flow) => flow.from === stock && flow.to >= 0 && !susceptible.includes(flow.to))
        .map((flow) => flow.to),
    );
    for (const stock of later) {
      if (susceptible.includes(from)) state[from] += state[stock];
      state[stock] = 0;
    }
  }

  const infected = infectedStocks(equations, state, susceptible);
  for (const stock of infected) state[stock] = 0;
  if (sizeOf(changesAt(equations, state)) > 0) {
    // Births, deaths or vaccines have their own balance. Where it leaves nobody to infect, the start stands.
    const settled = settle(equations, state, freedomOf(equations, sizeOf(state), infected));
    if (settled && susceptible.every((stock) => settled[stock] > 1e-9 * state[stock]))
      state = settled;
  }
  return { state, infected, r0: spectralRadius(equations, state, infected) };
}

function reachable(starts: readonly number[], next: (stock: number) => number[]): Set<number> {
  const found = new Set(starts);
  for (const stock of found) for (const other of next(stock)) found.add(other);
  return found;
}

/** What one individual in a stock adds to each stock in a unit of time: by new infections, and otherwise. */
function effectsOf(
  equations: Equations,
  state: readonly number[],
  stock: number,
): [number[], number[]] {
  const { rates, system } = equations;
  changesAt(equations, state);
  const before = Array.from(rates);
  changesAt(equations, state.with(stock, TRACE));
  const [births, transfers] = [state.map(() => 0), state.map(() => 0)];
  system.definition.flows.forEach(({ from, to, infection }, flow) => {
    const slope = (rates[flow] - before[flow]) / TRACE;
    if (to >= 0) (infection ? births : transfers)[to] += slope;
    if (from >= 0) transfers[from] -= slope;
  });
  return [births, transfers];
}

/** Those that follow from an infection and lead to another, whether by flows or as a pathogen that is shed. */
function infectedStocks(
  equations: Equations,
  state: readonly number[],
  susceptible: readonly number[],
): number[] {
  const others = [...state.keys()].filter((stock) => !susceptible.includes(stock));
  const effects = new Map(
    others.map((stock) => [stock, effectsOf(equations, state.with(stock, 0), stock)]),
  );
  const feeds = (a: number, b: number): boolean => (effects.get(a)?.[1][b] ?? 0) > 0;
  const entries = equations.system.definition.flows.flatMap(({ to, infection }) =>
    infection ? [to] : [],
  );
  const infectious = others.filter((stock) =>
    effects.get(stock)?.[0].some((births) => births > 1e6 * TRACE),
  );
  const before = reachable(infectious, (stock) => others.filter((other) => feeds(other, stock)));
  const after = reachable(entries, (stock) => others.filter((other) => feeds(stock, other)));
  return others.filter(
    (stock) => after.has(stock) && (before.has(stock) || entries.includes(stock)),
  );
}

function spectralRadius(
  equations: Equations,
  state: readonly number[],
  infected: readonly number[],
): number {
  const effects = infected.map((stock) => effectsOf(equations, state, stock));
  // Both are transposed, which leaves the eigenvalues as they are.
  const [births, losses] = [0, 1].map((part) =>
    effects.map((effect) => infected.map((i) => (part ? -1 : 1) * effect[part][i])),
  );
  if (![...births, ...losses].flat().every(Number.isFinite)) return NaN;
  if (infected.length === 1) return losses[0][0] > 0 ? births[0][0] / losses[0][0] : NaN;
  const factors = new LuDecomposition(losses);
  if (factors.isSingular()) return NaN;
  const { realEigenvalues } = new EigenvalueDecomposition(factors.solve(new Matrix(births)));
  return Math.max(0, ...realEigenvalues);
}
