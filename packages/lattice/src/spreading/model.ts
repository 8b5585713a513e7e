// The model sir-spreading (Cruz, 2013): SIR from one infected agent, on a diluted square lattice
// whose agents may move. An infected agent recovers with probability c in each step. At the
// critical c, the mean number of infected agents grows as a power of the time.
import {
  checkFitWindow,
  DEFAULT_FIT_FROM,
  estimateSpreading,
  MAX_ROWS,
  SPREADING_BLOCK,
  SPREADING_TABLES,
  spreadingFigures,
  spreadingKeptShape,
  spreadingTallyShape,
  spreadingWarnings,
} from '@episweep/experiments';
import { defineModel } from '@episweep/model';
import { blockCost, historiesCost } from '../agents/cost.js';
import { AGENT_PARAMETERS, agentsMove, checkDilution, meanAgents } from '../agents/parameters.js';
import { picture, SNAPSHOTS } from '../agents/picture.js';
import { METHODS } from './methods.js';
import { simulate } from './simulate.js';

const timesUpTo = (steps: number): Float64Array => new Float64Array(steps + 1).map((_, t) => t);

const { size, ...MOVEMENT_AND_RECOVERY } = AGENT_PARAMETERS;

export const sirSpreading = defineModel({
  name: 'sir-spreading',
  version: 2,
  summary: 'SIR from one infected agent, on a diluted square lattice with mobile agents',
  parameters: {
    size,
    steps: {
      type: 'integer',
      description: 'Time steps of each replica',
      default: 500,
      min: 1,
      max: MAX_ROWS,
    },
    ...MOVEMENT_AND_RECOVERY,
  },
  analysis: {
    fit_from: {
      type: 'integer',
      description: 'First t of the power-law fits',
      default: DEFAULT_FIT_FROM,
      min: 1,
      max: MAX_ROWS,
    },
    fit_to: {
      type: 'integer',
      description: 'Last t of the power-law fits; the last step if left out',
      min: 1,
      max: MAX_ROWS,
    },
  },
  // `episweep init` suggests a lattice larger than the default, on which the epidemics at the
  // lowest c would reach half way round and be slowed.
  starter: { size: [400], c: [0.213, 0.2165, 0.22, 0.2235, 0.227] },
  defaultReplicas: 4096,
  tables: SPREADING_TABLES,
  transition: { control: 'c', methods: METHODS },

  // All values of c with the same key share one history of the agents' moves. Agents that stand
  // still have no history to share, so their key is undefined.
  substrate: {
    key(parameters) {
      const { size, steps, dilution, mobility } = parameters;
      return agentsMove(parameters) ? { size, steps, dilution, mobility } : undefined;
    },
    cost: (parameters) => historiesCost(parameters, parameters.steps),
  },

  check: (parameters, analysis) =>
    checkDilution(parameters) ?? checkFitWindow(timesUpTo(parameters.steps), 'steps', analysis),
  replicasPerBlock: () => SPREADING_BLOCK,
  tallyShape: ({ steps }) => spreadingTallyShape(steps),
  keptShape: (parameters) => spreadingKeptShape(parameters.steps, !agentsMove(parameters)),
  cost: (parameters) => blockCost(parameters, parameters.steps),
  simulate,
  estimate: (mean, parameters, analysis) =>
    estimateSpreading(
      mean,
      {
        times: timesUpTo(parameters.steps),
        individuals: meanAgents(parameters),
        hasDistances: true,
      },
      analysis,
    ),
  warnings: (estimates, { steps }, analysis) =>
    spreadingWarnings(estimates, timesUpTo(steps), analysis),
  figures: (analysis) => [...spreadingFigures(analysis), SNAPSHOTS],
  picture,
});
