// Forecasts the time and memory of SIS on a network. No result depends on these numbers.
import type { Cost } from '@episweep/model';
import { type NetworkParameters, roughSizeOf } from '@episweep/space';
import { MOST_COPY_BYTES } from './graph-copy.js';
import type { Rules } from './parameters.js';
import { roughState } from './rough-state.js';

const SECONDS_PER_RUN: number = 2e-3;
const SECONDS_PER_NODE: number = 200e-9;

/** A run stops to store its configuration about once in a unit of time. */
const SECONDS_PER_STOP: number = 0.4e-6;

const SECONDS_PER_STEP: number = 11e-9;

/** A batch waits for memory once, and its length grows as the root of the number infected. */
const SECONDS_PER_BATCH: number = 230e-9;

/** The cost of simulating an epidemic for `time`, from a start with every node infected. */
export function contagionCost(parameters: NetworkParameters & Rules, time: number): Cost {
  const { diffusion, d } = parameters;
  const { nodes, ends } = roughSizeOf(parameters);
  const graphBytes = 4 * nodes + (diffusion === 'biased' && d > 0 ? 12 : 4) * ends;
  const isCopied = graphBytes <= MOST_COPY_BYTES;
  // Less and less of a larger graph stays in the cache.
  const slowdown = isCopied ? 1 : Math.sqrt(Math.sqrt(graphBytes / 1e5));
  const batchSeconds = SECONDS_PER_BATCH * Math.min(1, 0.5 + graphBytes / 4e6);
  const { infected, attempts } = roughState(parameters);
  const stepSeconds = SECONDS_PER_STEP + batchSeconds / Math.sqrt(infected + 4);
  // The first epidemic dies down within about two units of time.
  const firstAttempts = (2 * nodes * attempts) / infected;
  const stepsSeconds = firstAttempts * SECONDS_PER_STEP + attempts * time * stepSeconds;
  return {
    seconds:
      SECONDS_PER_RUN +
      SECONDS_PER_NODE * nodes +
      SECONDS_PER_STOP * time +
      slowdown * stepsSeconds,
    bytes: 5 * nodes + (isCopied ? graphBytes : 0) + 5120 * Math.min(nodes, 32_768),
  };
}
