import type { AgentParameters } from '../agents/parameters.js';

export type SpreadingParameters = AgentParameters & { readonly steps: number };

export type SpreadingAnalysis = {
  readonly fit_from: number;
  readonly fit_to?: number;
};

/** The fastest front crosses the largest lattice many times over within this. */
export const MAX_STEPS: number = 100_000;

/** The first steps do not follow the power law. */
export const DEFAULT_FIT_FROM: number = 10;
