import type { Equations, Flow } from '@episweep/language';
import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import { rateSlopes } from './slopes.js';
import { changesAt, freedomOf, settle, sizeOf } from './steady.js';

export interface DiseaseFree {
  readonly state: readonly number[];
  /** The stocks that an infection passes through on its way to the next. */
  readonly infected: readonly number[];
  /** By the next-generation matrix (van den Driessche and Watmough, 2002). NaN where nobody ever recovers. */
  readonly r0: number;
  /** The same for the population as it starts: only the infected are put back, and nothing is balanced. */
  readonly r0AtStart: number;
}

/** For equations that have just been reset. Undefined if no flow is an infection. */
export function diseaseFree(equations: Equations): DiseaseFree | undefined {
  const { flows } = equations.system.definition;
  const infections = flows.filter(({ infection }) => infection);
  if (infections.length === 0) return undefined;
  const sources = infections.map(({ from }) => from);
  const susceptible = [...new Set(sources)].filter(
    (from) => from >= 0 && !infections.some(({ to }) => to === from),
  );
  const initial = Array.from(equations.stocks);
  const risks = susceptible.length > 1 ? risksOf(equations) : [];
  let state = putBack(initial, flows, susceptible, risks);
  const infected = infectedStocks(equations, state, susceptible);
  const isNobodyImmune = initial.every(
    (count, stock) => count <= state[stock] || infected.includes(stock),
  );
  const start = isNobodyImmune ? state : putBack(initial, flows, susceptible, risks, infected);
  for (const stock of infected) state[stock] = start[stock] = 0;
  if (sizeOf(changesAt(equations, state)) > 0) {
    // Births, deaths or vaccines have their own balance. Where it leaves nobody to infect, the start stands.
    const settled = settle(
      equations,
      state,
      freedomOf(equations, sizeOf(state), infected),
      infected,
    );
    if (settled && susceptible.some((stock) => settled[stock] > 1e-9 * sizeOf(state)))
      state = settled;
  }
  const r0 = spectralRadius(equations, state, infected);
  const r0AtStart = start === state ? r0 : spectralRadius(equations, start, infected);
  return { state, infected, r0, r0AtStart };
}

/** For each stock, its rate of infection where every stock holds one individual. */
function risksOf(equations: Equations): number[] {
  const { stocks, rates, system } = equations;
  const risks = new Array<number>(stocks.length).fill(0);
  stocks.fill(1);
  equations.evaluate(0);
  system.definition.flows.forEach(({ from, infection }, flow) => {
    if (infection && from >= 0) risks[from] += rates[flow] || 0;
  });
  return risks;
}

function reachable(starts: readonly number[], next: (stock: number) => number[]): Set<number> {
  const found = new Set(starts);
  for (const stock of found) for (const other of next(stock)) found.add(other);
  return found;
}

/**
 * Moves all who have ever been infected, or those in the stocks `only`, back to where that happened. A stock that
 * several feed is shared out by their sizes.
 */
function putBack(
  start: readonly number[],
  flows: readonly Flow[],
  susceptible: readonly number[],
  risks: readonly number[],
  only?: readonly number[],
): number[] {
  const onward = (stock: number): number[] =>
    flows.flatMap(({ from, to, infection }) =>
      from === stock && to >= 0 && !infection ? [to] : [],
    );
  const after = new Map(
    susceptible.map((source) => {
      const entries = flows.flatMap(({ from, to, infection }) =>
        infection && from === source ? [to] : [],
      );
      return [
        source,
        reachable(entries, (stock) => (susceptible.includes(stock) ? [] : onward(stock))),
      ];
    }),
  );
  const follows = (stock: number, source: number): boolean =>
    after.get(source)?.has(stock) ?? false;
  // The recovered who can be infected again are no start of their own, unless they also flow elsewhere.
  // They are at no more risk than the naive, which tells them from the susceptible beside a vaccinated group.
  const isNaive = (stock: number): boolean => !susceptible.some((source) => follows(stock, source));
  const isRecovered = (stock: number): boolean =>
    onward(stock).length === 0 &&
    susceptible.some(
      (source) => isNaive(source) && follows(stock, source) && risks[stock] <= risks[source],
    );
  const homes = susceptible.filter((stock) => !isRecovered(stock));

  const state = [...start];
  start.forEach((count, stock) => {
    if (only && !only.includes(stock)) return;
    const own = homes.includes(stock) ? [] : homes.filter((home) => follows(stock, home));
    const total = own.reduce((sum, home) => sum + start[home], 0);
    for (const home of own)
      state[home] += count * (total > 0 ? start[home] / total : 1 / own.length);
    if (own.length > 0) state[stock] = 0;
  });
  return state;
}

/** What one individual in a stock adds to each stock in a unit of time: by new infections, and otherwise. */
function effectsOf(
  equations: Equations,
  state: readonly number[],
  stock: number,
): [number[], number[]] {
  const slopes = rateSlopes(equations, state, stock);
  const [births, transfers] = [state.map(() => 0), state.map(() => 0)];
  equations.system.definition.flows.forEach(({ from, to, infection }, flow) => {
    if (to >= 0) (infection ? births : transfers)[to] += slopes[flow];
    if (from >= 0) transfers[from] -= slopes[flow];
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
  const infectious = others.filter((stock) => effects.get(stock)?.[0].some((births) => births > 0));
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
