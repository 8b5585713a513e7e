// Forecasts the time and memory that SIR among agents takes. No result depends on these numbers. A
// block is a fixed number of replicas, and a history is the moves of all agents, which many
// replicas share.
import type { Cost } from '@episweep/model';
import { type AgentParameters, agentsMove, meanAgents, REPLICAS_PER_BLOCK } from './parameters.js';
import { originsPerHistory } from './shared-histories.js';

// These times are fitted to runs of sizes 240 to 2,300, and are good to a factor of about two.
const SECONDS_PER_INFECTED_STEP: number = 3.5e-9;
const SECONDS_PER_STATIC_INFECTION: number = 18e-9;
const SECONDS_PER_SITE_STEP: number = 1e-9;
const SECONDS_PER_SITE_SET_UP: number = 8e-9;
const SECONDS_PER_BLOCK: number = 300e-6;

/**
 * An empirical fit to the critical probability of recovery, c. It serves only to forecast costs.
 */
export function roughCriticalC({
  dilution,
  mobility,
}: Pick<AgentParameters, 'dilution' | 'mobility'>): number {
  const still = 0.22 - dilution * (0.43 + 0.26 * dilution);
  const mixed = 0.22 - dilution * (0.07 + 0.16 * dilution);
  const nearFull = mixed - (mixed - still) / (1 + mobility / 0.12);
  const sparse = 0.2 * (1 - dilution) * (1 - dilution) * Math.min(1, 10 * mobility);
  return mobility === 0 ? nearFull : Math.max(nearFull, sparse);
}

/** The fit was made up to this dilution. */
const MOST_FITTED_DILUTION: number = 0.35;

export function doubtOfCriticalC({ dilution }: AgentParameters): string | undefined {
  return dilution > MOST_FITTED_DILUTION
    ? `above a dilution of ${MOST_FITTED_DILUTION}, the critical c is only guessed`
    : undefined;
}

/**
 * The number of infected agents in one replica, summed over all steps. It is estimated from the
 * scaling form around the critical point.
 */
function infectedSteps(parameters: AgentParameters, steps: number): number {
  const { c } = parameters;
  const atCriticalPoint = 1.4 * Math.exp(1.585 * Math.log(steps));
  const scaledDistance = (roughCriticalC(parameters) - c) * Math.exp(0.66 * Math.log(steps));
  const lifetime = Math.min(steps, 1 / c);
  const unbounded =
    atCriticalPoint *
    Math.max(1, lifetime / 8) *
    (scaledDistance > 0 ? 1 + 3 * scaledDistance : Math.exp(-3 * Math.log(1 - scaledDistance)));
  return Math.min(unbounded, meanAgents(parameters) * lifetime);
}

/** The cost of one block's epidemics, without their movement histories. */
export function blockCost(parameters: AgentParameters, steps: number): Cost {
  const { size } = parameters;
  const agentSteps = infectedSteps(parameters, steps);
  const agents = meanAgents(parameters);
  const mostInfected = Math.min(agents, (4 * agentSteps) / steps);
  const bytes = agentsMove(parameters)
    ? originsPerHistory(size) * (agents / 8 + 16 * mostInfected)
    : size * (size + 128) + 300 * mostInfected;
  const secondsPerAgentStep = agentsMove(parameters)
    ? SECONDS_PER_INFECTED_STEP
    : SECONDS_PER_STATIC_INFECTION * Math.max(parameters.c, 1 / steps);
  return {
    seconds: SECONDS_PER_BLOCK + REPLICAS_PER_BLOCK * agentSteps * secondsPerAgentStep,
    bytes,
  };
}

/** The cost of one block's movement histories. */
export function historiesCost(parameters: AgentParameters, steps: number): Cost {
  const { size } = parameters;
  const agents = meanAgents(parameters);
  const histories = REPLICAS_PER_BLOCK / originsPerHistory(size);
  return {
    seconds:
      histories *
      (size + 8) *
      (size + 8) *
      (SECONDS_PER_SITE_SET_UP + steps * SECONDS_PER_SITE_STEP),
    bytes: 7 * (size + 8) * (size + 8) + 4 * agents,
  };
}
