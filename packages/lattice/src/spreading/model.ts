import type { Model } from '@episweep/core';
import { bestR2 } from './best-r2.js';
import { blockCost, historiesCost } from './cost.js';
import { checkFitWindow, estimate, TABLES, warnings } from './estimates.js';
import { measurementsShape } from './measurements.js';
import { simulateMobile } from './mobile.js';
import {
  agentsMove,
  DEFAULT_FIT_FROM,
  REPLICAS_PER_BLOCK,
  type SpreadingAnalysis,
  type SpreadingParameters,
} from './parameters.js';
import { simulateStill } from './still.js';

const MAX_SIZE: number = 8192;

/** The fastest front crosses the largest lattice many times over within this. */
const MAX_STEPS: number = 100_000;

export const sirSpreading: Model<SpreadingParameters, SpreadingAnalysis> = {
  name: 'sir-spreading',
  version: 1,
  summary: 'SIR from one infected agent, on a diluted square lattice with mobile agents',
  parameters: {
    size: {
      type: 'integer',
      description: 'Side of the periodic square lattice',
      default: 240,
      min: 2,
      max: MAX_SIZE,
    },
    steps: {
      type: 'integer',
      description: 'Time steps of each replica',
      default: 500,
      min: 1,
      max: MAX_STEPS,
    },
    dilution: {
      type: 'real',
      description: 'Probability that a site is empty (below 1)',
      default: 0,
      min: 0,
      max: 1,
    },
    mobility: {
      type: 'real',
      description: 'Probability that an agent tries to move in a step',
      default: 0,
      min: 0,
      max: 1,
    },
    c: {
      type: 'real',
      description: 'Probability of recovery in a step; that of infection is 1 - c',
      min: 0,
      max: 1,
    },
  },
  analysis: {
    fit_from: {
      type: 'integer',
      description: 'First t of the power-law fits',
      default: DEFAULT_FIT_FROM,
      min: 1,
      max: MAX_STEPS,
    },
    fit_to: {
      type: 'integer',
      description: 'Last t of the power-law fits; the last step if left out',
      min: 1,
      max: MAX_STEPS,
    },
  },
  starter: { c: [0.213, 0.2165, 0.22, 0.2235, 0.227] },
  defaultReplicas: 4096,
  tables: TABLES,
  critical: bestR2,

  substrate: {
    key(parameters) {
      const { size, steps, dilution, mobility } = parameters;
      return agentsMove(parameters) ? { size, steps, dilution, mobility } : undefined;
    },
    cost: historiesCost,
  },

  check: ({ dilution, steps }, analysis) =>
    dilution === 1
      ? {
          key: 'dilution',
          cause: 'dilution must be below 1: an empty lattice has nobody to infect',
        }
      : checkFitWindow(steps, analysis),
  replicasPerBlock: () => REPLICAS_PER_BLOCK,
  tallyShape: ({ steps }) => measurementsShape(steps),
  cost: blockCost,
  simulate: (blocks, substrate) =>
    agentsMove(blocks[0].parameters)
      ? simulateMobile(blocks, substrate)
      : blocks.map(simulateStill),
  estimate,
  warnings,
};
