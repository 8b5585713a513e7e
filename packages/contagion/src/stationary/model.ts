// The model `contagion-stationary`: the quasi-stationary state of a definition. Each replica is one long
// run, which starts with everyone infected and is not allowed to die.
import {
  estimateStationary,
  IS_TRANSITION,
  RunSamples,
  STATIONARY_COLUMNS,
  STATIONARY_FIGURES,
  stationaryKeptShape,
  stationaryTallyShape,
  stationaryWarnings,
  STRETCHES,
  susceptibilityPeak,
} from '@episweep/experiments';
import { checkedColumns } from '@episweep/language';
import {
  type Column,
  type Cost,
  type Family,
  type ModelMembers,
  refuse,
  Xoshiro,
} from '@episweep/model';
import { spaceIn } from '@episweep/space';
import { CAPPED_COLUMN, cappedWarnings } from '../capped.js';
import { growsUpward } from '../control.js';
import { runCost, SECONDS_TO_SET_UP } from '../cost.js';
import { FIRST } from '../engine/population.js';
import { Workspace } from '../engine/workspace.js';
import { CLOSED_PRESETS, CONTACT_PROCESS, familyOf, type Reading } from '../family.js';
import { pictureOf, snapshotsOf } from '../picture.js';
import { roughSusceptibility } from '../rough.js';
import { checkExtinction, checkPoint } from '../rules/checks.js';
import { leadBackToInfection } from '../rules/infected-stocks.js';
import { Rates } from '../rules/rates.js';
import type { Rules } from '../rules/rules.js';
import { Scales } from '../rules/scales.js';
import { isInSteps, SETTINGS } from '../settings.js';
import { infectAll, type StationaryPoint, StationaryRun } from './run.js';
import { MOST_STORED_BYTES } from './stored.js';

const NAME: string = 'contagion-stationary';
const MAX_TIME: number = 1e10;

/** In infectious periods. With delays, a run may go on from ever later stages of the same dying infection. */
const SHORTEST_LIFESPAN: number = 0.1;
const DIES_AT_ONCE: string =
  'the epidemic dies many times within one infectious period, so the run hardly finds its quasi-stationary state, and lifespan and events are unreliable';

const COLUMNS: Readonly<Record<string, string | Column>> = {
  ...STATIONARY_COLUMNS,
  density: 'Mean share of the individuals that is infected',
  lifespan: 'Mean time between two extinctions; null if there was none',
  events: 'Changes of stock, moves and swaps in a unit of time',
  moment_ratio: 'Mean square of the density, over the square of its mean',
  capped: CAPPED_COLUMN,
};

const { sis, sirs, seirs } = CLOSED_PRESETS;

export const contagionStationary: Family = familyOf({
  name: NAME,
  summary: 'The endemic state and the threshold of any definition, by the quasi-stationary method',
  presets: { 'contact-process': CONTACT_PROCESS, sis, sirs, seirs },
  settings: {
    ...SETTINGS,
    relax: {
      type: 'real',
      description: 'Time before the averages start',
      default: 1000,
      min: 0,
      max: MAX_TIME,
    },
    average: {
      type: 'real',
      description: 'Time over which they are taken',
      default: 100_000,
      min: 1e-12,
      max: MAX_TIME,
    },
  },
  starter: { network: ['square'], size: [16], lambda: [1.5, 1.6, 1.7, 1.8, 1.9] },
  takesControl: true,
  members,
});

function members({
  rules,
  parameters,
  control,
}: Reading): Omit<ModelMembers<StationaryPoint, unknown>, 'name'> {
  refuseTransient(rules);
  const ratesAt = (point: StationaryPoint, hasWeights?: boolean): Rates =>
    new Rates(rules, point, point.relax + point.average, hasWeights);
  const columns = Object.entries(COLUMNS).map(([name, column]): [string, Column] => [
    name,
    typeof column === 'string' ? { description: column } : column,
  ]);
  const method = susceptibilityPeak(
    ['susceptibility', 'moment_ratio', 'transition'],
    (task) => growsUpward(rules, task),
    (task) => roughSusceptibility(rules, task),
  );
  return {
    defaultReplicas: 1,
    stretches: STRETCHES,
    tables: { points: checkedColumns(rules.system, columns, Object.keys(parameters)) },
    transition:
      control === undefined ? undefined : { control, methods: [method], flag: IS_TRANSITION },
    check(point) {
      if (isInSteps(point) && point.average < STRETCHES * point.dt)
        return {
          key: 'average',
          cause: `average must be at least ${STRETCHES} steps of dt = ${point.dt}`,
        };
      const rates = ratesAt(point);
      return checkPoint(rates, 'average') ?? checkExtinction(rates, NAME);
    },
    replicasPerBlock: () => 1,
    tallyShape: () => ({ ...stationaryTallyShape(), capped: STRETCHES }),
    keptShape: (point) =>
      stationaryKeptShape(point.average / new Scales(ratesAt(point)).infectedTime),
    cost: (point) => costOf(ratesAt(point)),
    simulate: (blocks, _, context) =>
      blocks.map(({ parameters: point, random, kept }) => {
        const space = spaceIn(context, point);
        const rates = ratesAt(point, space.weights !== undefined);
        const generator = new Xoshiro(random);
        const setting = {
          rates,
          space,
          generator,
          workspace: new Workspace(),
          stopsAtExtinction: true,
          keepsSums: true,
        };
        const samples = new RunSamples(kept, point);
        return samples.finish(new StationaryRun(setting, context.checkpoint, samples).finish());
      }),
    estimate(mean) {
      const [time, infected, squares, capped] = [
        mean.time,
        mean.infected,
        mean.squares,
        mean.capped,
      ].map((sums) => sums.reduce((total, sum) => total + sum, 0));
      const ratio = (squares * time) / (infected * infected);
      return {
        points: {
          ...estimateStationary(mean),
          moment_ratio: [ratio],
          capped: [Number(capped > 0)],
        },
      };
    },
    warnings(estimates, point) {
      const { nodes, infectedTime } = new Scales(ratesAt(point));
      return [
        ...cappedWarnings(estimates),
        ...(estimates.lifespan < SHORTEST_LIFESPAN * infectedTime ? [DIES_AT_ONCE] : []),
        ...stationaryWarnings(
          {
            ...estimates,
            lifespan: estimates.lifespan / infectedTime,
            lifespan_se: estimates.lifespan_se / infectedTime,
          },
          nodes * (1 - point.dilution),
          point.average / infectedTime,
        ),
      ];
    },
    figures: () => [
      ...STATIONARY_FIGURES,
      { kind: 'curves', title: 'Moment ratio', table: 'points', y: ['moment_ratio'] },
      snapshotsOf(rules),
    ],
    picture: (point, random) =>
      pictureOf(rules, point, point.relax + point.average, random, (population) =>
        infectAll(population, FIRST + (rules.entryStock ?? 0), point.dilution),
      ),
  };
}

/** Refuses a definition that has no stationary state with anyone infected. */
function refuseTransient(rules: Rules): void {
  const { definition } = rules.system;
  const { flows } = definition;
  const timed = rules.general.flows.find(({ onTime }) => onTime);
  if (timed)
    refuse(
      flows[timed.flow].rate,
      `this rate changes with t, so there is no stationary state. The model contagion can run it.`,
    );
  if (!leadBackToInfection(rules.entryStock ?? 0, flows))
    refuse(
      definition,
      'no flow makes the infected susceptible again, so there is no endemic state. For the critical point of such an epidemic, use contagion-spreading.',
    );
}

function costOf(rates: Rates): Cost {
  const scales = new Scales(rates);
  const { nodes, infectedTime, period, transmission, degree } = scales;
  const pressure = transmission * degree * infectedTime * (1 - rates.point.dilution);
  const endemic = (nodes * Math.max(0, 1 - 1.3 / pressure) * infectedTime) / period;
  const infected = endemic + (pressure > 0.7 ? Math.sqrt(nodes) : 2);
  const { seconds, bytes } = runCost(
    rates,
    scales,
    rates.end,
    3 * nodes * infectedTime + infected * rates.end,
  );
  return {
    seconds: SECONDS_TO_SET_UP + seconds,
    bytes: bytes + Math.min(MOST_STORED_BYTES, 8192 * nodes),
  };
}
