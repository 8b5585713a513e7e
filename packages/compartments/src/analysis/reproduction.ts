// Finds the disease-free state, and the reproduction numbers by the next-generation matrix (van den
// Driessche and Watmough, 2002). A stock is a compartment, such as S or I, and a flow moves
// individuals between stocks.
import { type CompiledSystem, rateDerivatives } from '@episweep/language';
import { EigenvalueDecomposition, LuDecomposition, Matrix } from 'ml-matrix';
import { reachable, returnToSusceptible, infectionRisksOf } from './before-infection.js';
import { withFixedSwitches } from './fixed-switches.js';
import { absoluteSum, changesAt, findSteadyState, freeDirections } from './steady-state.js';

/** A stock below this share of the population holds nobody. */
const EMPTY_SHARE: number = 1e-9;

export interface DiseaseFree {
  readonly state: readonly number[];
  /** The stocks that an infection passes through on its way to the next. */
  readonly infected: readonly number[];
  /**
   * The reproduction number at `state`, with the rates of t = 0. NaN where nobody ever recovers.
   */
  readonly r0: number;
  /**
   * The same number for the initial population, with only the infected returned to the susceptible,
   * and without waiting for births and vaccination to balance.
   */
  readonly r0AtStart: number;
}

/** The equations must have just been reset. Undefined if no flow is an infection. */
export function diseaseFree(atStart: CompiledSystem): DiseaseFree | undefined {
  const equations = withFixedSwitches(atStart);
  const { flows } = equations.system.definition;
  const infections = flows.filter(({ infection }) => infection);
  if (infections.length === 0) return undefined;
  const sources = infections.map(({ from }) => from);
  const susceptible = [...new Set(sources)].filter(
    (from) => from >= 0 && !infections.some(({ to }) => to === from),
  );
  const initial = Array.from(equations.stocks);
  const risks = susceptible.length > 1 ? infectionRisksOf(equations) : [];
  let state = returnToSusceptible(initial, flows, susceptible, risks);
  const infected = infectedStocks(equations, state, susceptible);
  const isNobodyImmune = initial.every(
    (count, stock) => count <= state[stock] || infected.includes(stock),
  );
  const start = isNobodyImmune
    ? state
    : returnToSusceptible(initial, flows, susceptible, risks, infected);
  for (const stock of infected) state[stock] = start[stock] = 0;
  if (absoluteSum(changesAt(equations, state)) > 0) {
    // Births, deaths or vaccination move the state to a balance. If that balance leaves nobody to
    // infect, the state is kept as it is.
    const settled = findSteadyState(
      equations,
      state,
      freeDirections(equations, absoluteSum(state), infected),
      infected,
    );
    if (settled && susceptible.some((stock) => settled[stock] > EMPTY_SHARE * absoluteSum(state)))
      state = settled;
  }
  const r0 = spectralRadius(equations, state, infected);
  const r0AtStart = start === state ? r0 : spectralRadius(equations, start, infected);
  return { state, infected, r0, r0AtStart };
}

/** What one individual in a stock adds to each stock in a unit of time: by new infections, and otherwise. */
function effectsOf(
  equations: CompiledSystem,
  state: readonly number[],
  stock: number,
): [births: number[], transfers: number[]] {
  const slopes = rateDerivatives(equations, state, stock);
  const [births, transfers] = [state.map(() => 0), state.map(() => 0)];
  equations.system.definition.flows.forEach(({ from, to, infection }, flow) => {
    if (to >= 0) (infection ? births : transfers)[to] += slopes[flow];
    if (from >= 0) transfers[from] -= slopes[flow];
  });
  return [births, transfers];
}

/**
 * The stocks that follow from an infection and lead to another, whether by flows or as a pathogen
 * that is shed.
 */
function infectedStocks(
  equations: CompiledSystem,
  state: readonly number[],
  susceptible: readonly number[],
): number[] {
  const others = [...state.keys()].filter((stock) => !susceptible.includes(stock));
  const effects = new Map(
    others.map((stock) => [stock, effectsOf(equations, state.with(stock, 0), stock)]),
  );
  const feeds = (a: number, b: number): boolean => (effects.get(a)?.[1][b] ?? 0) > 0;
  const entryStocks = equations.system.definition.flows.flatMap(({ to, infection }) =>
    infection ? [to] : [],
  );
  const infectious = others.filter((stock) => effects.get(stock)?.[0].some((births) => births > 0));
  const leadToInfection = reachable(infectious, (stock) =>
    others.filter((other) => feeds(other, stock)),
  );
  const followInfection = reachable(entryStocks, (stock) =>
    others.filter((other) => feeds(stock, other)),
  );
  return others.filter(
    (stock) =>
      followInfection.has(stock) && (leadToInfection.has(stock) || entryStocks.includes(stock)),
  );
}

/**
 * The largest eigenvalue of F·V⁻¹, where F (`births`) holds the new infections and V (`losses`) all
 * other changes of the infected stocks.
 */
function spectralRadius(
  equations: CompiledSystem,
  state: readonly number[],
  infected: readonly number[],
): number {
  const effects = infected.map((stock) => effectsOf(equations, state, stock));
  // Both matrices are transposed, which leaves the eigenvalues as they are.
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
