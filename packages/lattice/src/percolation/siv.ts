// The model siv-percolation (Neves, 2023): an infection spreads from the centre of a square lattice
// while susceptible sites are vaccinated, and nobody recovers. It measures whether the infected
// sites span the lattice in the end.
import { type Block, defineModel, type Tally, Xoshiro } from '@episweep/model';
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
import { SivCourse } from './siv-course.js';
import { SivEpidemic } from './siv-epidemic.js';

type SivParameters = {
  readonly size: number;
  readonly beta: number;
  readonly generations: number;
  readonly epsilon: number;
};

// These times serve only to forecast a run.
const SECONDS_PER_SITE: number = 50e-9;
const SECONDS_PER_TIMED_SITE: number = 200e-9;

const COLUMN_NAMES = { cluster: 'infected', removed: 'vaccinated' };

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
    },
    series: {
      t: GENERATION,
      susceptible: 'Mean share of susceptible sites',
      infected: 'Mean share of infected sites',
      vaccinated: 'Mean share of vaccinated sites',
    },
  },
  transition: halfSpanning('epsilon', ['infected']),
  figures: () => epidemicFigures(COLUMN_NAMES),

  replicasPerBlock,
  tallyShape: epidemicTallyShape,
  keptShape: (parameters) => epidemicKeptShape(parameters, COLUMN_NAMES),
  cost(parameters) {
    const { size, beta, epsilon, generations } = parameters;
    // The front stops at a radius of about beta / (4·epsilon).
    const diameter = Math.min(size, 1 + (0.4 * beta) / epsilon || 1);
    const seconds =
      diameter * diameter * SECONDS_PER_SITE +
      (generations > 0 ? size * size * SECONDS_PER_TIMED_SITE : 0);
    return {
      seconds: 100e-6 + replicasPerBlock(parameters) * seconds,
      bytes: (generations > 0 ? 46 : 14) * size * size,
    };
  },
  simulate: (blocks) => blocks.map(simulate),
  estimate: (mean, parameters) => epidemicTables(mean, parameters, COLUMN_NAMES),
});

function simulate({ parameters, random, kept }: Block<SivParameters>): Tally {
  const { size, beta, epsilon, generations } = parameters;
  const recorder = new EpidemicRecorder(size * size, generations, kept);
  const epidemic = new SivEpidemic(size, beta, epsilon, new Xoshiro(random));
  // The course has a generator of its own, so the epidemics are the same with it and without.
  const course = generations > 0 ? new SivCourse(epidemic, new Xoshiro(random)) : undefined;
  const { cluster } = epidemic;
  for (let replica = 0; replica < replicasPerBlock(parameters); replica++) {
    epidemic.run();
    course?.record(recorder.infected, recorder.removed);
    // From the first row to the last, by a path that crosses no edge of the lattice.
    recorder.add(replica, cluster.spans(false, true), cluster.count);
  }
  return recorder.tally;
}
