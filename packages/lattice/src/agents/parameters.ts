// The parameters that sir-spreading and sir-outbreak have in common.
import { SPREADING_BLOCK } from '@episweep/experiments';
import type { NumberParameter } from '@episweep/model';
import { sizeParameter } from '@episweep/space';

/**
 * SIR among agents on a diluted lattice. `c` is the probability that an infected agent recovers in
 * a step.
 */
export type AgentParameters = {
  readonly size: number;
  readonly dilution: number;
  readonly mobility: number;
  readonly c: number;
};

export const AGENT_PARAMETERS: Record<keyof AgentParameters, NumberParameter> = {
  size: sizeParameter('Side of the periodic square lattice', 240),
  dilution: {
    type: 'real',
    description: 'Probability that a site is empty; 1 itself is refused',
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
};

export function checkDilution({
  dilution,
}: AgentParameters): { key: string; cause: string } | undefined {
  if (dilution < 1) return undefined;
  return {
    key: 'dilution',
    cause: 'dilution must be below 1: an empty lattice has nobody to infect',
  };
}

export const REPLICAS_PER_BLOCK: number = SPREADING_BLOCK;

/** Agents move only if they are mobile and the lattice has empty sites. */
export function agentsMove({
  dilution,
  mobility,
}: Pick<AgentParameters, 'dilution' | 'mobility'>): boolean {
  return dilution > 0 && mobility > 0;
}

/**
 * The mean number of agents. The origin always holds one, and each other site does with probability
 * 1 − dilution.
 */
export function meanAgents({ size, dilution }: AgentParameters): number {
  return 1 + (size * size - 1) * (1 - dilution);
}
