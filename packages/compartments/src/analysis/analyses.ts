import { ANY_NUMBER, bind, dependsOnTime, parseFormula, type System } from '@episweep/language';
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
import { Curve } from './curve.js';
import { equilibriumRows } from './equilibrium.js';
import { peakRows, peakWarnings } from './peak-rows.js';
import { findSensitivities, outcomesOf, sensitivityRows, sensitivityShape } from './sensitivity.js';

export type Requests = {
  readonly peaks?: {
    readonly of: string;
    readonly height?: number;
    readonly distance?: number;
    readonly prominence?: number;
  };
  readonly equilibrium?: Record<never, never>;
  readonly attractor?: { readonly of: string; readonly discard?: number };
  readonly sensitivity?: { readonly of?: string };
};

const OF = { type: 'text', description: 'a stock, a variable or an expression' } as const;
const optional = (description: string, min: number = ANY_NUMBER.min): Group['keys'][string] => ({
  ...ANY_NUMBER,
  description,
  min,
  optional: true,
});

/** The analyses of one system. Each has a key under `analysis`, and a table of the same name. */
export class Analyses {
  readonly keys: Readonly<Record<keyof Requests, Group>>;
  readonly tables: Readonly<Record<keyof Requests, Record<string, Column>>>;
  /** Words such as `period` are fine names, until a table that has such a column is asked for. */
  private readonly clashes: { key: keyof Requests; cause: string }[];
  /** For each expression given as `of`, the solvers of the system that has it as its last variable. */
  private readonly solvers: Map<string, (point: Point) => Solver> = new Map();
  private readonly curves: Map<string, Curve> = new Map();

  constructor(
    private readonly system: System,
    private readonly solver: (point: Point) => Solver,
    private readonly costOfRun: (point: Point) => Cost,
  ) {
    const { stocks, variables } = system.definition;
    const choices = outcomesOf([...stocks.keys()]);
    this.keys = {
      peaks: {
        type: 'group',
        description: 'Finds the peaks in series, and the intervals between them',
        keys: {
          of: OF,
          height: optional('The lowest peak that counts'),
          distance: optional('The least time between two peaks', 0),
          prominence: optional('How far a peak must stand above its surroundings', 0),
        },
      },
      equilibrium: {
        type: 'group',
        description: 'Finds the equilibria and their stability',
        keys: {},
      },
      attractor: {
        type: 'group',
        description: 'Finds what a run settles on, for a bifurcation diagram',
        keys: {
          of: OF,
          discard: optional('Time to leave out at the start; half the duration if left out', 0),
        },
      },
      sensitivity: {
        type: 'group',
        description: 'Finds how the outcomes change with each parameter',
        keys: {
          of: {
            type: 'choice',
            description: 'One outcome; all if left out',
            choices,
            optional: true,
          },
        },
      },
    };
    const own: Analyses['tables'] = {
      peaks: {
        t: { description: 'Time of the peak' },
        value: { description: 'Its height' },
        interval: { description: 'Time since the peak before' },
        prominence: { description: 'How far it stands above its surroundings' },
      },
      equilibrium: {
        kind: { description: 'disease-free or endemic', exact: 'text' },
        stable: { description: 'No small deviation grows', exact: 'boolean' },
        growth_rate: exactReal('Rate at which the least stable deviation grows'),
        frequency: exactReal('Its oscillations in a unit of time'),
      },
      attractor: {
        value: exactReal(
          'A value that is visited: at each step of a map, or at each maximum of a flow',
        ),
        period: {
          description: 'Values in the cycle; null if there is none of 64 or fewer',
          exact: 'integer',
        },
        lyapunov: exactReal('Largest Lyapunov exponent, in a unit of time; above 0 in chaos'),
      },
      sensitivity: {
        parameter: { description: 'The parameter that is changed', exact: 'text' },
        of: { description: 'The column of points that responds', exact: 'text' },
        derivative: exactReal('Change of the outcome for a unit of the parameter'),
        elasticity: exactReal('Its relative change for a relative change of the parameter'),
      },
    };
    const recorded = [...stocks.keys(), ...variables.keys()];
    const values = Object.fromEntries(
      recorded.map((name) => [name, exactReal(`${name} at the equilibrium`)]),
    );
    this.tables = { ...own, equilibrium: { ...own.equilibrium, ...values } };
    this.clashes = (Object.keys(own) as (keyof Requests)[]).flatMap((key) =>
      Object.entries(own[key])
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

  /** The analyses that solve the equations again, many times over. Workers compute these. */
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
        if (request) this.curve(request.of);
      } catch (error) {
        if (!(error instanceof EpisweepError)) throw error;
        return { key, cause: error.message };
      }
    }
    if (peaks && point.record_every === 0)
      return { key: 'peaks', cause: 'peaks are found in series, so record_every cannot be 0' };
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
    if (peaks) tables.peaks = peakRows(this.curve(peaks.of), mean.series, resamples, point, peaks);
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
    return peaks && tables.peaks ? peakWarnings(this.curve(peaks.of), peaks.of, tables, point) : [];
  }

  private costOfRuns(point: Point, runs: number): Cost {
    return { seconds: runs * this.costOfRun({ ...point, record_every: 0 }).seconds, bytes: 0 };
  }

  private curve(of: string): Curve {
    if (!this.curves.has(of)) this.curves.set(of, new Curve(this.systemWith(of)));
    return this.curves.get(of) as Curve;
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
