// The model siv-percolation (Neves, 2023): an infection spreads from the centre of a square lattice
// while susceptible sites are vaccinated, and nobody recovers. It measures whether the infected
// sites span the lattice in the end.
import {
  type Block,
  defineModel,
  type Figure,
  type Random,
  type Tally,
  Xoshiro,
} from '@episweep/model';
import { sizeParameter } from '@episweep/space';
import { replicasPerBlock } from './block-size.js';
import {
  epidemicFigures,
  GENERATION,
  GENERATIONS,
  halfSpanning,
  SPANNING,
} from './epidemic-members.js';
import {
  epidemicKeptShape,
  EpidemicRecorder,
  epidemicTables,
  epidemicTallyShape,
} from './epidemic-tally.js';
import { replayEpidemic } from './site-times.js';
import { SivCourse } from './siv-course.js';
import { SivEpidemic } from './siv-epidemic.js';
import { clustersColumns, fieldsColumns, snapshotMembers } from './snapshots.js';
import { sivCurve } from './spanning-curve.js';

type SivParameters = {
  readonly size: number;
  readonly beta: number;
  readonly generations: number;
  readonly fencing?: boolean;
  readonly epsilon: number;
};

// These times serve only to forecast a run.
const SECONDS_PER_SITE: number = 50e-9;
const SECONDS_PER_TIMED_SITE: number = 200e-9;

const COLUMN_NAMES = { cluster: 'infected', removed: 'vaccinated' };

const FENCING: Figure = {
  kind: 'curves',
  title: 'Generations until the cluster is fenced in',
  table: 'points',
  y: ['fenced_in'],
};

export const sivPercolation = defineModel({
  name: 'siv-percolation',
  version: 2,
  observingVersion: 2,
  summary: 'Whether infection spans a square lattice before vaccination fences it in',
  parameters: {
    size: sizeParameter('Side of the periodic square lattice', 100),
    beta: {
      type: 'real',
      description: 'Probability that a picked infected site infects the neighbour that it tries',
      default: 1,
      min: 0,
      max: 1,
    },
    generations: GENERATIONS,
    fencing: {
      type: 'boolean',
      description: 'Whether to measure fenced_in',
      optional: true,
      observes: true,
      onRequest: true,
    },
    epsilon: {
      type: 'real',
      description: 'Probability that a picked susceptible site is vaccinated',
      min: 0,
      max: 1,
    },
  },
  starter: { epsilon: [0.0035, 0.004, 0.0045, 0.005, 0.0055] },
  defaultReplicas: 4096,
  tables: {
    points: {
      spanning: SPANNING,
      infected: 'Share of the sites infected at the end',
      fenced_in:
        'Mean generations until no susceptible site touches an infected one, if fencing is true',
    },
    series: {
      t: GENERATION,
      susceptible: 'Mean share of susceptible sites',
      infected: 'Mean share of infected sites',
      vaccinated: 'Mean share of vaccinated sites',
    },
    fields: fieldsColumns('vaccinated'),
    clusters: clustersColumns('infected at the end'),
  },
  transition: halfSpanning('epsilon', ['infected'], sivCurve),
  figures: () => [...epidemicFigures(COLUMN_NAMES), FENCING],

  replicasPerBlock,
  tallyShape: (parameters) => ({
    ...epidemicTallyShape(parameters),
    ...(parameters.fencing && { fencedIn: 1 }),
  }),
  keptShape(parameters) {
    const shape = epidemicKeptShape(parameters, COLUMN_NAMES);
    const fenced_in = 'Generations until no susceptible site touches an infected one';
    return parameters.fencing ? { ...shape, outcomes: { ...shape.outcomes, fenced_in } } : shape;
  },
  cost: (parameters) => ({
    seconds: 100e-6 + replicasPerBlock(parameters) * secondsOfReplica(parameters),
    bytes: (parameters.generations > 0 ? 46 : 14) * parameters.size * parameters.size,
  }),
  simulate: (blocks) => blocks.map(simulate),
  estimate(mean, parameters) {
    const tables = epidemicTables(mean, parameters, COLUMN_NAMES);
    if (!parameters.fencing) return tables;
    return { ...tables, points: { ...tables.points, fenced_in: mean.fencedIn } };
  },
  ...snapshotMembers<SivParameters>({
    hasGenerations: true,
    secondsOfReplica,
    replay(parameters, { random }, request) {
      const epidemic = epidemicOf(parameters, random);
      const newCourse = (): SivCourse => new SivCourse(epidemic, new Xoshiro(random));
      return replayEpidemic(epidemic, newCourse, parameters.generations, random, request);
    },
  }),
});

function secondsOfReplica({ size, beta, epsilon, generations }: SivParameters): number {
  // The front stops at a radius of about beta / (4·epsilon).
  const diameter = Math.min(size, 1 + (0.4 * beta) / epsilon || 1);
  return (
    diameter * diameter * SECONDS_PER_SITE +
    (generations > 0 ? size * size * SECONDS_PER_TIMED_SITE : 0)
  );
}

function epidemicOf({ size, beta, epsilon }: SivParameters, random: Random): SivEpidemic {
  return new SivEpidemic(size, beta, epsilon, new Xoshiro(random));
}

function simulate({ parameters, random, kept }: Block<SivParameters>): Tally {
  const { size, generations, fencing } = parameters;
  const recorder = new EpidemicRecorder(size * size, generations, kept);
  const epidemic = epidemicOf(parameters, random);
  // The course has a generator of its own, so the epidemics are the same with it and without.
  const course = generations > 0 ? new SivCourse(epidemic, new Xoshiro(random)) : undefined;
  const { cluster } = epidemic;
  const fencedIn = new Float64Array(1);
  for (let replica = 0; replica < replicasPerBlock(parameters); replica++) {
    const time = epidemic.run();
    course?.record(recorder.infected, recorder.removed);
    // From the first row to the last, by a path that crosses no edge of the lattice.
    recorder.add(replica, cluster.spans(false, true), cluster.count);
    if (!fencing) continue;
    // Where nothing ever happens, the centre is never fenced in.
    const finiteTime = time < Infinity ? time : NaN;
    fencedIn[0] += finiteTime;
    kept?.outcomes(replica)?.fill(finiteTime, -1);
  }
  return fencing ? { ...recorder.tally, fencedIn } : recorder.tally;
}
