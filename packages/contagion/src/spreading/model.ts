// The model `contagion-spreading`: many outbreaks of a definition, each from one infected individual.
// At the critical point, the mean number of infected grows as a power of the time.
import {
  checkFitWindow,
  DEFAULT_FIT_FROM,
  estimateSpreading,
  MAX_ROWS,
  SPREADING_BLOCK,
  SPREADING_TABLES,
  type SpreadingAnalysis,
  spreadingFigures,
  spreadingKeptShape,
  spreadingTallyShape,
  spreadingWarnings,
} from '@episweep/experiments';
import { checkedColumns, recordTimes, rowCount } from '@episweep/language';
import type { Column, Cost, Family, ModelMembers, NumberParameter } from '@episweep/model';
import { latticeOf, SPACE_PARAMETERS, spaceIn } from '@episweep/space';
import { CAPPED_COLUMN, cappedWarnings } from '../capped.js';
import { runCost, SECONDS_TO_SET_UP } from '../cost.js';
import { FIRST } from '../engine/population.js';
import { withWorkspace } from '../engine/workspace.js';
import { CLOSED_PRESETS, CONTACT_PROCESS, familyOf, type Reading } from '../family.js';
import { pictureOf, snapshotsOf } from '../picture.js';
import { checkCourse, checkExtinction, checkPoint } from '../rules/checks.js';
import { Rates } from '../rules/rates.js';
import { Scales } from '../rules/scales.js';
import {
  completeCourse,
  COURSE_SETTINGS,
  type CoursePoint,
  inWholeSteps,
  MAX_TIME,
  SETTINGS,
} from '../settings.js';
import { spreadingMethods } from './methods.js';
import {
  MOST_SHARED_BYTES,
  replicasPerHistory,
  sharesMoves,
  spreadOnSharedMoves,
} from './shared-moves.js';
import { prepareBlock, spreadOneByOne } from './simulate.js';

const NAME: string = 'contagion-spreading';
const DEFAULT_DURATION: number = 500;

const fitTime = (description: string): NumberParameter => ({
  type: 'real',
  description,
  min: 1e-12,
  max: MAX_TIME,
});
const ANALYSIS: Readonly<Record<keyof SpreadingAnalysis, NumberParameter>> = {
  fit_from: { ...fitTime('First t of the power-law fits'), default: DEFAULT_FIT_FROM },
  fit_to: fitTime('Last t of the power-law fits; the duration if left out'),
};

const TABLES: typeof SPREADING_TABLES = {
  points: {
    ...SPREADING_TABLES.points,
    survival: 'Share of replicas with anyone infected at the end',
    capped: CAPPED_COLUMN,
  },
  series: {
    ...SPREADING_TABLES.series,
    t: { description: 'Time', exact: 'real' },
    infected: 'Mean number in the infected stocks, dead replicas included',
    density: 'infected, divided by the mean number of individuals',
    survival: 'Share of replicas with anyone infected',
  },
};

export const contagionSpreading: Family = familyOf({
  name: NAME,
  summary: 'Outbreaks of any definition from one infected individual, and their critical exponents',
  presets: { 'contact-process': CONTACT_PROCESS, ...CLOSED_PRESETS },
  settings: {
    ...SETTINGS,
    network: { ...SPACE_PARAMETERS.network, default: 'square' },
    ...COURSE_SETTINGS,
    duration: {
      ...COURSE_SETTINGS.duration,
      description: `Time at which the run ends; ${DEFAULT_DURATION} if left out`,
      default: undefined,
      optional: true,
    },
  },
  starter: { lambda: [1.62, 1.635, 1.65, 1.665, 1.68] },
  takesControl: true,
  members,
});

function members(
  reading: Reading,
): Omit<ModelMembers<CoursePoint, SpreadingAnalysis>, 'name'> & { analysis: typeof ANALYSIS } {
  const { rules, id, parameters, control } = reading;
  const ratesAt = (point: CoursePoint): Rates => new Rates(rules, point, point.duration);
  const checked = (columns: (typeof TABLES)[string]): Record<string, Column> =>
    checkedColumns(
      rules.system,
      Object.entries(columns).map(([name, column]) => [
        name,
        typeof column === 'string' ? { description: column } : column,
      ]),
      Object.keys(parameters),
    );
  return {
    analysis: ANALYSIS,
    defaultReplicas: 4096,
    tables: { points: checked(TABLES.points), series: checked(TABLES.series) },
    transition:
      control === undefined ? undefined : { control, methods: spreadingMethods(reading, control) },
    complete: (point) => ({
      ...completeCourse(point),
      duration: point.duration ?? inWholeSteps(point, DEFAULT_DURATION),
    }),
    check(point, analysis) {
      if (point.record_every === 0 || rowCount(point) > MAX_ROWS + 1)
        return {
          key: 'record_every',
          cause: `${NAME} fits its time course, which must have from 1 to ${MAX_ROWS} rows after t = 0. Change record_every.`,
        };
      const rates = ratesAt(point);
      return (
        checkPoint(rates, 'duration') ??
        checkExtinction(rates, NAME) ??
        checkCourse(point, 1) ??
        checkFitWindow(recordTimes(point), 'duration', analysis)
      );
    },
    replicasPerBlock: () => SPREADING_BLOCK,
    tallyShape: (point) => ({
      ...spreadingTallyShape(rowCount(point) - 1),
      individuals: 1,
      capped: 1,
    }),
    keptShape: (point) => spreadingKeptShape(rowCount(point) - 1, !sharesMoves(ratesAt(point))),
    cost: (point) => blockCost(ratesAt(point), point),
    simulate(blocks, movementRandom, context) {
      const space = spaceIn(context, blocks[0].parameters);
      return withWorkspace(space, id, (workspace) => {
        const runs = blocks.map((block) => prepareBlock(rules, block, space, workspace));
        const sharing = runs.filter(({ setting }) => sharesMoves(setting.rates));
        if (sharing.length > 0) spreadOnSharedMoves(sharing, movementRandom);
        return runs.map((run) => (sharing.includes(run) ? run.tally : spreadOneByOne(run)));
      });
    },
    estimate(mean, point, analysis) {
      const hasDistances = latticeOf(point) !== undefined;
      const course = { times: recordTimes(point), individuals: mean.individuals[0], hasDistances };
      const { points, series } = estimateSpreading(mean, course, analysis);
      return { points: { ...points, capped: [Number(mean.capped[0] > 0)] }, series };
    },
    warnings: (estimates, point, analysis) => [
      ...cappedWarnings(estimates),
      ...spreadingWarnings(estimates, recordTimes(point), analysis),
    ],
    figures: (analysis) => [...spreadingFigures(analysis), snapshotsOf(rules)],
    picture: (point, random) =>
      pictureOf(rules, point, point.duration, random, (population, centre) => {
        population.place(centre, FIRST + (rules.entryStock ?? 0));
        population.dilute(point.dilution);
      }),
  };
}

/**
 * The forecast is that of a critical epidemic. Its number of infected grows about as the root of the time,
 * or as the fourth root if individuals can be infected again.
 */
function blockCost(rates: Rates, point: CoursePoint): Cost {
  const scales = new Scales(rates);
  const { duration } = point;
  const root = Math.sqrt(duration / scales.infectedTime);
  const infected = Math.min(scales.nodes, 1 + (rates.canReinfect ? 2 * Math.sqrt(root) : 4 * root));
  const epidemic = runCost(rates, scales, 0, infected * duration);
  const moves = runCost(rates, scales, duration, 0).seconds;
  const perHistory = sharesMoves(rates) ? replicasPerHistory(scales.nodes) : 1;
  return {
    seconds: SECONDS_TO_SET_UP + SPREADING_BLOCK * (epidemic.seconds + moves / perHistory),
    bytes:
      epidemic.bytes +
      (perHistory > 1 ? Math.min(MOST_SHARED_BYTES, perHistory * scales.nodes) : 0),
  };
}
