// The model sir-percolation (Neves, 2023): SIR from the centre of a square lattice, updated by
// picking sites at random. It measures whether the recovered sites span the lattice in the end.
import { type Block, defineModel, type Random, type Tally, Xoshiro } from '@episweep/model';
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
import { SirCourse } from './sir-course.js';
import { SirEpidemic } from './sir-epidemic.js';
import { replayEpidemic } from './site-times.js';
import { clustersColumns, fieldsColumns, snapshotMembers } from './snapshots.js';
import { sirCurve } from './spanning-curve.js';

type SirParameters = {
  readonly size: number;
  readonly boundary: string;
  readonly labelling: string;
  readonly direction: string;
  readonly generations: number;
  readonly gamma: number;
};

// These times serve only to forecast a run.
const SECONDS_PER_SITE: number = 15e-9;
const SECONDS_PER_PICK: number = 50e-9;

const COLUMN_NAMES = { cluster: 'recovered', removed: 'recovered' };

export const sirPercolation = defineModel({
  name: 'sir-percolation',
  version: 2,
  observingVersion: 2,
  summary: 'Whether SIR by random picks spans a square lattice',
  parameters: {
    size: sizeParameter('Side of the square lattice', 100),
    boundary: {
      type: 'choice',
      description: 'Whether infection passes round the edges',
      default: 'periodic',
      choices: ['periodic', 'open'],
    },
    labelling: {
      type: 'choice',
      description: 'Whether clusters join across the edges',
      default: 'open',
      observes: true,
      choices: ['open', 'periodic'],
    },
    direction: {
      type: 'choice',
      description: 'Whether spanning from the first column to the last counts too (either)',
      default: 'one',
      observes: true,
      choices: ['one', 'either'],
    },
    generations: GENERATIONS,
    gamma: {
      type: 'real',
      description: 'Probability that a picked infected site recovers; else it tries a neighbour',
      min: 0,
      max: 1,
    },
  },
  starter: { gamma: [0.16, 0.168, 0.176, 0.184, 0.192] },
  defaultReplicas: 4096,
  tables: {
    points: {
      spanning: SPANNING,
      recovered: 'Share of the sites recovered at the end',
    },
    series: {
      t: GENERATION,
      susceptible: 'Mean share of susceptible sites',
      infected: 'Mean share of infected sites',
      recovered: 'Mean share of recovered sites',
    },
    fields: fieldsColumns('recovered'),
    clusters: clustersColumns('recovered at the end'),
  },
  transition: halfSpanning('gamma', ['recovered'], sirCurve),
  figures: () => epidemicFigures(COLUMN_NAMES),

  replicasPerBlock,
  tallyShape: epidemicTallyShape,
  keptShape: (parameters) => epidemicKeptShape(parameters, COLUMN_NAMES),
  cost(parameters) {
    const { size, generations } = parameters;
    return {
      seconds: 300e-6 + replicasPerBlock(parameters) * secondsOfReplica(parameters),
      bytes: (generations > 0 ? 18 : 10) * size * size,
    };
  },
  simulate: (blocks) => blocks.map(simulate),
  estimate: (mean, parameters) => epidemicTables(mean, parameters, COLUMN_NAMES),
  ...snapshotMembers<SirParameters>({
    hasGenerations: true,
    secondsOfReplica,
    replay(parameters, { random }, request) {
      const epidemic = epidemicOf(parameters, random);
      const newCourse = (): SirCourse => new SirCourse(epidemic, new Xoshiro(random));
      return {
        ...replayEpidemic(epidemic, newCourse, parameters.generations, random, request),
        joinsEdges: parameters.labelling === 'periodic',
        spansSideways: parameters.direction === 'either',
      };
    },
  }),
});

function secondsOfReplica({ size, gamma, generations }: SirParameters): number {
  // The rough size of the cluster. The threshold is near gamma = 0.17.
  const sites = Math.min(
    size * size * (gamma < 0.17 ? 0.8 : 0.3),
    gamma > 0.18 ? 0.5 / ((gamma - 0.17) * (gamma - 0.17)) : Infinity,
  );
  const picks = Math.min(generations, 1 / gamma) * sites;
  return sites * SECONDS_PER_SITE + picks * SECONDS_PER_PICK;
}

function epidemicOf({ size, gamma, boundary }: SirParameters, random: Random): SirEpidemic {
  return new SirEpidemic(size, gamma, boundary === 'open', new Xoshiro(random));
}

function simulate({ parameters, random, kept }: Block<SirParameters>): Tally {
  const { size, generations, boundary, labelling, direction } = parameters;
  const recorder = new EpidemicRecorder(size * size, generations, kept);
  const epidemic = epidemicOf(parameters, random);
  // The course has a generator of its own, so the epidemics are the same with it and without.
  const course = generations > 0 ? new SirCourse(epidemic, new Xoshiro(random)) : undefined;
  const { cluster } = epidemic;
  // A cluster that never crossed an edge cannot be cut by one.
  const edgesCut = boundary === 'periodic' && labelling === 'open';
  for (let replica = 0; replica < replicasPerBlock(parameters); replica++) {
    epidemic.run();
    course?.record(recorder.infected, recorder.removed);
    const spans =
      cluster.spans(false, edgesCut) || (direction === 'either' && cluster.spans(true, edgesCut));
    recorder.add(replica, spans, cluster.count);
  }
  return recorder.tally;
}
