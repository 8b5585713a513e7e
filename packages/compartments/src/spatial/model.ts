// The model `reaction-diffusion`: a definition's stocks and flows in each cell of a periodic square
// grid.
import {
  bind,
  checkedColumns,
  DEFINITION_SCHEMA,
  hashOfSystem,
  parametersOf,
  readDefinition,
  rowCount,
  type System,
} from '@episweep/language';
import {
  type Built,
  type Column,
  completeModel,
  type Family,
  type Model,
  type ModelMembers,
  type NumberParameter,
  type Random,
  refuse,
  type Tally,
  Xoshiro,
} from '@episweep/model';
import { CHECK_COLUMNS, exactReal, recordedNames } from '../columns.js';
import { SETTINGS } from '../solvers/settings.js';
import { withClocksAsTime } from '../timing/clocks.js';
import { instantTestRefusal, hasTestOfInstant } from '../timing/instants.js';
import { LOST_TROUGH, MISSED_PULSE } from '../warnings.js';
import { GRID_PRESETS } from './presets.js';
import { fieldRows, pointRow } from './rows.js';
import { type GridPoint, GridRunner } from './run.js';

const ABOUT = {
  name: 'reaction-diffusion',
  version: 3,
  summary: 'Stocks and flows that diffuse on a periodic grid',
};

/** The most values that the table `fields` may hold for one point, over all frames and stocks. */
const MAX_VALUES: number = 5e7;

const DIVERGED: string =
  'the run diverged, so its results are null. Look for a division by zero, growth without bound, or strong cross-diffusion';

const GRID_SETTINGS: Readonly<Record<string, NumberParameter>> = {
  size: { type: 'integer', description: 'Cells along a side', default: 200, min: 4, max: 4096 },
  dx: { type: 'real', description: 'Side of a cell', default: 1, min: 1e-9, max: 1e9 },
  seeds: {
    type: 'integer',
    description: 'Seeded cells, placed at random; a single one is at the centre',
    default: 20,
    min: 0,
    max: 1e6,
  },
  sample: {
    type: 'integer',
    description: 'Which placing of the seeds',
    default: 0,
    min: 0,
    max: 1e9,
    realisation: true,
  },
  duration: SETTINGS.duration as NumberParameter,
  record_every: {
    type: 'real',
    description: 'Time between the frames in fields; 0 for the end alone',
    default: 0,
    observes: true,
    min: 0,
    max: 1e12,
  },
};

export const reactionDiffusion: Family = {
  ...ABOUT,
  presets: GRID_PRESETS,
  settings: Object.keys(GRID_SETTINGS),
  schema: DEFINITION_SCHEMA,
  define(entry, given) {
    const definition = readDefinition(entry);
    const extras = [
      ...definition.diffusion.map(({ coefficient }) => coefficient),
      ...definition.seeded.values(),
    ];
    const system = bind(definition, { given, settings: Object.keys(GRID_SETTINGS), extras });
    definition.diffusion.forEach(({ coefficient }, i) => {
      const { onTime, onStocks } = system.calculation.instructions[system.extras[i]];
      if (onTime || onStocks)
        refuse(coefficient, 'a diffusion coefficient cannot depend on t or on a stock');
    });
    for (const [i, formula] of [...definition.seeded.values()].entries()) {
      if (system.calculation.instructions[system.extras[definition.diffusion.length + i]].onStocks)
        refuse(formula, 'a seeded value cannot depend on a stock');
    }
    return modelOf(system);
  },
};

function modelOf(system: System): Model {
  let compiled: GridRunner | undefined;
  const runner = (): GridRunner => (compiled ??= new GridRunner(withClocksAsTime(system)));
  const parameters = parametersOf(system, GRID_SETTINGS);
  const stocks = [...system.definition.stocks.keys()];
  const columnPerField = (prefix: string, what: string): [string, Column][] =>
    recordedNames(system).map((name) => [
      `${prefix}_${name}`,
      exactReal(`${what} of ${name} over the grid, at the end`),
    ]);
  const points = checkedColumns(
    system,
    [
      ...columnPerField('mean', 'Mean'),
      ...columnPerField('sd', 'Standard deviation'),
      ['wavelength', exactReal('Dominant wavelength of the stock that varies most')],
      [
        'pattern',
        {
          description: 'uniform, spots or stripes; null for a shape that does not repeat',
          exact: 'text',
        },
      ],
      ['diverged', { description: 'The run left the finite numbers', exact: 'boolean' }],
      ...Object.entries(CHECK_COLUMNS),
    ],
    Object.keys(parameters),
  );
  const places = Object.entries({
    t: exactReal('Time'),
    x: exactReal('Position across'),
    y: exactReal('Position up'),
  });
  const fields = checkedColumns(
    system,
    [...places, ...stocks.map((name): [string, Column] => [name, exactReal(name)])],
    Object.keys(parameters),
  );
  const hasInstants = hasTestOfInstant(withClocksAsTime(system));
  const checkCount = Object.keys(CHECK_COLUMNS).length;
  const fieldValueCount = (point: GridPoint): number =>
    stocks.length * Math.max(1, rowCount(point)) * point.size * point.size;
  const coefficientsOf = (point: GridPoint): Float64Array => {
    runner().equations.reset(point);
    return runner().equations.extras.subarray(0, system.definition.diffusion.length);
  };

  const members: ModelMembers<GridPoint, never> = {
    ...ABOUT,
    isDeterministic: true,
    tables: { points, fields },
    // Points that differ only in their rates start from the same seeds.
    substrate: {
      key: ({ size, seeds, sample }) => ({ size, seeds, sample }),
      cost: () => ({ seconds: 0, bytes: 0 }),
      build: placeSeeds,
    },
    check(point) {
      if (hasInstants) return { key: 'definition', cause: instantTestRefusal(ABOUT.name) };
      const { diffusion, seeded, flows } = system.definition;
      const negativeDiffusion = diffusion.find(
        ({ of, by }, i) => of === by && !(coefficientsOf(point)[i] >= 0),
      );
      if (negativeDiffusion)
        return {
          key: negativeDiffusion.coefficient.text,
          cause: `the diffusion of ${stocks[negativeDiffusion.of]} must be 0 or more`,
        };
      if (point.seeds > point.size * point.size)
        return {
          key: 'seeds',
          cause: `${point.seeds} seeds do not fit a grid of size ${point.size}`,
        };
      if (
        point.seeds > 0 &&
        seeded.size === 0 &&
        !flows.some(({ infection, from }) => infection && from >= 0)
      )
        return {
          key: 'seeds',
          cause:
            'the definition needs "seeded", or a flow with "infection: true", to say what a seed is',
        };
      if (fieldValueCount(point) <= MAX_VALUES) return undefined;
      return {
        key: 'size',
        cause: `fields would hold ${fieldValueCount(point)} values a point, and the limit is ${MAX_VALUES}. Lower size, or raise record_every.`,
      };
    },
    tallyShape: (point) => ({
      fields: { merge: 'once', atMost: fieldValueCount(point) },
      summary: { merge: 'once', atMost: Object.keys(points).length - checkCount },
      checks: { merge: 'once', atMost: checkCount },
    }),
    cost(point) {
      const { size, dx, duration } = point;
      const steps = Math.max(
        100,
        duration * (5 + (5 * Math.max(0, ...coefficientsOf(point))) / (dx * dx)),
      );
      return {
        seconds: 1e-3 + 1.2e-10 * steps * size * size * system.calculation.instructions.length,
        bytes: 32 * stocks.length * size * size + 24 * fieldValueCount(point),
      };
    },
    simulate: (blocks, _, { built }) =>
      blocks.map(({ parameters: point }) => runner().run(point, built.seeds)),
    estimate: (_, point, __, once) => ({
      points: pointRow(Object.keys(points), once as Tally),
      fields: fieldRows(stocks, once as Tally, point),
    }),
    warnings: ({ diverged, lost_trough, missed_pulse }) => [
      ...(diverged ? [DIVERGED] : []),
      ...(lost_trough ? [LOST_TROUGH] : []),
      ...(missed_pulse ? [MISSED_PULSE] : []),
    ],
    figures: () => [
      {
        kind: 'map',
        title: 'Field',
        table: 'fields',
        x: 'x',
        y: 'y',
        frame: 't',
        value: stocks.includes('I') ? ['I', ...stocks.filter((name) => name !== 'I')] : stocks,
      },
    ],
  };
  return completeModel({ ...members, parameters }, { sha256: hashOfSystem(system) });
}

/** The seeded cells, each as y·size + x. */
function placeSeeds({ size, seeds }: GridPoint, random: Random): Built {
  const generator = new Xoshiro(random);
  const chosen = new Set(seeds === 1 ? [(size >> 1) * (size + 1)] : []);
  while (chosen.size < seeds) chosen.add(generator.below(size * size));
  return { seeds: Int32Array.from(chosen) };
}
