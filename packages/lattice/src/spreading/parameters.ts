export type SpreadingParameters = {
  readonly size: number;
  readonly steps: number;
  readonly dilution: number;
  readonly mobility: number;
  readonly c: number;
};

export type SpreadingAnalysis = {
  readonly fit_from: number;
  readonly fit_to?: number;
};

/** Large enough to pay for a movement history; small enough that 4,096 replicas make 16 blocks. */
export const REPLICAS_PER_BLOCK: number = 256;

/** On a full lattice there is nowhere to go. */
export function agentsMove({ dilution, mobility }: SpreadingParameters): boolean {
  return dilution > 0 && mobility > 0;
}

/** The origin always holds an agent; each other site does with probability 1 − dilution. */
export function meanAgents({ size, dilution }: SpreadingParameters): number {
  return 1 + (size * size - 1) * (1 - dilution);
}

/** The first steps do not follow the power law. */
export const DEFAULT_FIT_FROM: number = 10;
