// A system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions. A point is one value for each of its parameters.
import { outcomeNames, bind, dependsOnTime, parseFormula, type System } from '@episweep/language';
import {
  type Column,
  type Computation,
  type Cost,
  EpisweepError,
  errorColumn,
  type Group,
  type Measurements,
  type Resample,
  type Rows,
  type Tally,
} from '@episweep/model';
import { exactReal } from '../columns.js';
import { isRandom, type Point, SETTINGS } from '../solvers/settings.js';
import { type Solver, solversOf } from '../solvers/solver.js';
import { ATTRACTOR_RUNS, ATTRACTOR_SHAPE, findAttractor } from './attractor.js';
import { equilibriumRows } from './equilibrium.js';
import { peakRows, peakWarnings } from './peak-rows.js';
import { ANALYSIS_COLUMNS, analysisKeys, type Requests } from './requests.js';
import {
  findSensitivities,
  outcomesOf,
  sensitivityRows,
  sensitivityShape,
  sensitivityWarnings,
} from './sensitivity.js';
import { SeriesExpression } from './series-expression.js';

/** The analyses of one system. Each has a key under `analysis`, and a table of the same name. */
export class Analyses {
  readonly keys: Readonly<Record<keyof Requests, Group>>;
  readonly tables: Readonly<Record<keyof Requests, Record<string, Column>>>;
  /**
   * The user's names that an analysis also has as a column, such as `period`. They are refused only
   * if that analysis is asked for.
   */
  private readonly clashes: { key: keyof Requests; cause: string }[];
  /** For each expression given as `of`, the solvers of the system that has it as its last variable. */
  private readonly solvers: Map<string, (point: Point) => Solver> = new Map();
  private readonly expressions: Map<string, SeriesExpression> = new Map();

  constructor(
    private readonly system: System,
    private readonly solver: (point: Point) => Solver,
    private readonly costOfRun: (point: Point) => Cost,
  ) {
    const { stocks, variables } = system.definition;
    this.keys = analysisKeys(outcomesOf(outcomeNames(system)));
    const recorded = [...stocks.keys(), ...variables.keys()];
    const values = Object.fromEntries(
      recorded.map((name) => [name, exactReal(`${name} at the equilibrium`)]),
    );
    this.tables = {
      ...ANALYSIS_COLUMNS,
      equilibrium: { ...ANALYSIS_COLUMNS.equilibrium, ...values },
    };
    this.clashes = (Object.keys(ANALYSIS_COLUMNS) as (keyof Requests)[]).flatMap((key) =>
      Object.entries(ANALYSIS_COLUMNS[key])
        .flatMap(([name, { exact }]) => (exact ? [name] : [name, errorColumn(name)]))
        .filter(
          (name) =>
            system.parameters.has(name) || (key === 'equilibrium' && recorded.includes(name)),
        )
        .map((name) => ({
          key,
          cause: `the table ${key} has its own column ${name}, so the definition needs another name`,
        })),
    );
  }

  /**
   * The analyses that solve the equations many times over, and so are computed by workers. The keys
   * `@of` and `@discard` start with @ so that no parameter can have their names.
   */
  readonly computations: Readonly<Record<string, Computation<Point, Requests>>> = {
    attractor: {
      key: (point, { attractor }) =>
        attractor && {
          ...point,
          '@of': attractor.of,
          '@discard': attractor.discard ?? point.duration / 2,
        },
      shape: () => ATTRACTOR_SHAPE,
      cost: (point) => this.costOfRuns(point, ATTRACTOR_RUNS),
      compute: (point) =>
        findAttractor(
          this.solverWith(String(point['@of']), point),
          point,
          Number(point['@discard']),
        ),
    },
    sensitivity: {
      key: (point, { sensitivity }) => sensitivity && point,
      shape: () => sensitivityShape(this.system),
      cost: (point) => this.costOfRuns(point, 1 + 2 * this.system.parameters.size),
      compute: (point) => findSensitivities(this.solver(point), point),
    },
  };

  check(point: Point, requests: Requests): { key: string; cause: string } | undefined {
    const { peaks, equilibrium, attractor, sensitivity } = requests;
    const clash = this.clashes.find(({ key }) => requests[key]);
    if (clash) return clash;
    for (const [key, request] of Object.entries({ peaks, attractor })) {
      try {
        if (request) this.expression(request.of);
      } catch (error) {
        if (!(error instanceof EpisweepError)) throw error;
        return { key, cause: error.message };
      }
    }
    if (peaks && point.record_every === 0)
      return { key: 'peaks', cause: 'peaks are found in series, so record_every cannot be 0' };
    if ((equilibrium || attractor) && this.system.events.length > 0) {
      const key = equilibrium ? 'equilibrium' : 'attractor';
      return {
        key,
        cause: `${key} cannot take events into account. For what a run settles on, use peaks.`,
      };
    }
    if (equilibrium && dependsOnTime(this.system))
      return {
        key: 'equilibrium',
        cause: 'there is no equilibrium, because a rate changes with t',
      };
    if (sensitivity && isRandom(point))
      return {
        key: 'sensitivity',
        cause: `sensitivity needs a solver without noise, not ${point.solver}`,
      };
    if (attractor && point.solver !== 'map' && point.solver !== 'rk4')
      return {
        key: 'attractor',
        cause: `attractor needs the solver map or rk4, not ${point.solver}`,
      };
    if (attractor && (attractor.discard ?? point.duration / 2) + point.dt > point.duration)
      return {
        key: 'attractor',
        cause: `discard leaves nothing of the duration of ${point.duration}`,
      };
    return undefined;
  }

  rows(
    mean: Tally,
    once: Measurements,
    resamples: Iterable<Resample>,
    point: Point,
    { peaks, equilibrium, attractor, sensitivity }: Requests,
  ): Record<string, Rows> {
    const tables: Record<string, Rows> = {};
    if (peaks)
      tables.peaks = peakRows(this.expression(peaks.of), mean.series, resamples, point, peaks);
    if (equilibrium) {
      const final = mean.outcome.subarray(0, this.system.stocks.length);
      tables.equilibrium = equilibriumRows(this.solver(point).equations, point, final);
    }
    // A computation that is not finished has no rows.
    if (attractor && once.value.length > 0)
      tables.attractor = { value: once.value, period: once.period, lyapunov: once.lyapunov };
    if (sensitivity && once.derivative.length > 0)
      tables.sensitivity = sensitivityRows(this.system, once as Tally, sensitivity.of);
    return tables;
  }

  warnings(tables: Readonly<Record<string, Rows>>, point: Point, { peaks }: Requests): string[] {
    return [
      ...(peaks && tables.peaks
        ? peakWarnings(this.expression(peaks.of), peaks.of, tables, point)
        : []),
      ...(this.system.events.length > 0 && tables.sensitivity
        ? sensitivityWarnings(tables.sensitivity)
        : []),
    ];
  }

  private costOfRuns(point: Point, runs: number): Cost {
    // Several runs cost about as much as one that is so many times as long.
    const asOneRun = { ...point, duration: runs * point.duration, record_every: 0 };
    return { seconds: this.costOfRun(asOneRun).seconds, bytes: 0 };
  }

  private expression(of: string): SeriesExpression {
    if (!this.expressions.has(of))
      this.expressions.set(of, new SeriesExpression(this.systemWith(of)));
    return this.expressions.get(of) as SeriesExpression;
  }

  private solverWith(of: string, point: Point): Solver {
    const solvers = this.solvers.get(of) ?? solversOf(this.systemWith(of));
    this.solvers.set(of, solvers);
    return solvers(point);
  }

  /** The system with the expression `of` as a further, last variable. */
  private systemWith(of: string): System {
    const { definition, parameters } = this.system;
    const variables = new Map([...definition.variables, ['', parseFormula(of, 'of')]]);
    return bind(
      { ...definition, variables, defaults: new Map() },
      { given: [...parameters.keys()], settings: Object.keys(SETTINGS) },
    );
  }
}
