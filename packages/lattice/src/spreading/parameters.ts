import type { AgentParameters } from '../agents/parameters.js';

export type SpreadingParameters = AgentParameters & { readonly steps: number };
