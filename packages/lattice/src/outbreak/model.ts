// The model sir-outbreak: SIR among agents on a diluted lattice, from one infected agent until
// nobody is infected. An infected agent recovers with probability c in each step.
import { defineModel, type RoughCurve, type SearchTask } from '@episweep/model';
import { blockCost, doubtOfCriticalC, historiesCost, roughCriticalC } from '../agents/cost.js';
import {
  AGENT_PARAMETERS,
  type AgentParameters,
  agentsMove,
  checkDilution,
  REPLICAS_PER_BLOCK,
} from '../agents/parameters.js';
import { picture, SNAPSHOTS } from '../agents/picture.js';
import { simulate } from './simulate.js';

/** An outbreak lasts some 10/c steps, so below this one replica alone would take days. */
const MIN_C: number = 1e-6;

/**
 * The rough number of steps, for forecasts: the front crosses the lattice, and then the last of the
 * infected recover.
 */
function roughDuration({ size, c }: AgentParameters): number {
  return 3 * size + 10 / c;
}

/** The curve of `recovered`, for the forecast of a search. */
function roughCurve({ cell }: SearchTask): RoughCurve {
  const parameters = cell as AgentParameters;
  return {
    value: roughCriticalC(parameters),
    width: 0.75 * Math.exp(-0.6 * Math.log(parameters.size)),
    noise: 0.33,
    doubt: doubtOfCriticalC(parameters),
  };
}

const OUTCOMES = {
  recovered: 'Share of the agents that were ever infected',
  duration: 'Steps until nobody is infected',
};

export const sirOutbreak = defineModel({
  name: 'sir-outbreak',
  version: 2,
  summary: 'The epidemic of sir-spreading, run until nobody is infected',
  parameters: AGENT_PARAMETERS,
  starter: { c: [0.18, 0.19, 0.2, 0.21, 0.22, 0.23, 0.24] },
  defaultReplicas: 2048,
  tables: { points: OUTCOMES },
  transition: { control: 'c', steepestFall: 'recovered', roughCurve },

  // All values of c with the same key share one history of the agents' moves. Agents that stand
  // still have no history to share, so their key is undefined.
  substrate: {
    key(parameters) {
      const { size, dilution, mobility } = parameters;
      return agentsMove(parameters) ? { size, dilution, mobility } : undefined;
    },
    cost: (parameters) => historiesCost(parameters, roughDuration(parameters)),
  },

  check: (parameters) =>
    parameters.c < MIN_C
      ? {
          key: 'c',
          cause: `c must be above 0 (at least ${MIN_C}): without recovery an outbreak never ends`,
        }
      : checkDilution(parameters),
  replicasPerBlock: () => REPLICAS_PER_BLOCK,
  cost: (parameters) => blockCost(parameters, roughDuration(parameters)),
  keptShape: (parameters) => ({
    outcomes: OUTCOMES,
    areIndependent: !agentsMove(parameters),
    headline: 'recovered',
  }),
  simulate,
  figures: () => [
    {
      kind: 'curves',
      title: 'Size of the outbreak',
      table: 'points',
      y: ['recovered', 'duration'],
    },
    SNAPSHOTS,
  ],
  picture,
});
