// The types and limits of the parameters of sir-spreading, and of its keys under `analysis`.
import type { AgentParameters } from '../agents/parameters.js';

export type SpreadingParameters = AgentParameters & { readonly steps: number };

export type SpreadingAnalysis = {
  readonly fit_from: number;
  readonly fit_to?: number;
};

/** Within this many steps, the fastest front crosses the largest lattice many times over. */
export const MAX_STEPS: number = 100_000;

/** The fits start at this time by default, because the first steps do not follow the power law. */
export const DEFAULT_FIT_FROM: number = 10;
