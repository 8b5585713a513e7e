// Forecasts the time and memory of SIS on a network. No result depends on these numbers.
import type { Cost } from '@episweep/model';
import { cutOff, type GraphParameters, type NetworkParameters, roughSizeOf } from '@episweep/space';
import type { Rules } from './parameters.js';

// Near the threshold, a forecast may be off by a factor of ten.
const SECONDS_PER_STEP: number = 50e-9;

/** The cost of simulating an epidemic for `time`, from a start with every node infected. */
export function contagionCost(parameters: NetworkParameters & Rules, time: number): Cost {
  const { network, process, lambda, d } = parameters;
  const { nodes, ends } = roughSizeOf(parameters);
  const degree = process === 'contact' ? 1 : ends / nodes;
  const hubDegree =
    network === 'ucm' && process !== 'contact'
      ? Math.min(Math.sqrt(nodes), cutOff(parameters as unknown as GraphParameters))
      : 0;
  const excessOverThreshold = lambda * Math.max(degree, Math.sqrt(hubDegree)) - 1;
  const endemic =
    nodes * Math.min(1, Math.max(0, 0.1 * excessOverThreshold, 1 - 1 / (lambda * degree)));
  const infected = endemic + 1 / Math.max(-excessOverThreshold / 4, 1 / Math.sqrt(nodes));
  const steps = (3 * nodes + infected * time) * (1 + d + 2 * lambda * degree);
  return {
    seconds: 1e-3 + SECONDS_PER_STEP * steps,
    bytes: 5 * nodes + 5120 * Math.min(nodes, 32_768),
  };
}
