// Finds the values with which a metapopulation cannot be run.
import { formatBytes } from '@episweep/model';
import type { Conflict } from '../settings.js';
import { memoryBytes } from './nodes.js';
import type { Patch, Point } from './patch.js';

/** More moves than this in one replica would take days. */
const MOST_MOVES: number = 1e13;

/** Doubles count this many individuals exactly, with room for sums over replicas. */
const MOST_INDIVIDUALS: number = 1e13;

/** Addresses in WebAssembly's memory must fit in 31 bits. */
const MOST_BYTES: number = 2e9;

export function findStartConflict(patch: Patch, point: Point): Conflict | undefined {
  if (point.seeds > 0 && !patch.hasSeeds)
    return {
      key: 'seeds',
      cause:
        'the definition needs "seeded", or a flow with "infection: true", to say what a seed is. For no seeds, write "seeds: 0".',
    };
  const { plain, seeded } = patch.writtenStartsAt(point);
  for (const values of [plain, seeded]) {
    const stock = values.findIndex((count) => count !== 0 && !(count >= 0.5 && count < Infinity));
    if (stock >= 0)
      return {
        key: 'definition',
        cause: `metapopulation counts the individuals in each node, but ${patch.names[stock]} starts at ${values[stock]}${values === plain ? '' : ' in a seeded one'}. Write the stocks as numbers of individuals, and not as shares.`,
      };
  }
  return undefined;
}

/** The checks that need the number of nodes. For a file they are made once it has been read. */
export function findSizeConflict(
  patch: Patch,
  point: Point,
  nodes: number,
  ends: number,
): Conflict | undefined {
  if (point.seeds > nodes)
    return { key: 'seeds', cause: `seeds is ${point.seeds}, but there are only ${nodes} nodes` };
  const bytes = memoryBytes(patch.formulas, nodes, ends);
  if (bytes > MOST_BYTES)
    return {
      key: 'nodes',
      cause: `these ${nodes} nodes and their links take up to ${formatBytes(bytes)}, and the limit is ${formatBytes(MOST_BYTES)}`,
    };
  const individuals = individualsAt(patch, point, nodes);
  if (individuals > MOST_INDIVIDUALS)
    return {
      key: 'definition',
      cause: `the nodes start with ${individuals} individuals in all, and the limit is 10¹³`,
    };
  if (individuals * point.d * point.duration <= MOST_MOVES) return undefined;
  return {
    key: 'd',
    cause: `${individuals} individuals would make more than 10¹³ moves in each replica. Lower d or duration.`,
  };
}

/** The number of individuals at t = 0. */
export function individualsAt(patch: Patch, point: Point, nodes: number): number {
  const { plain, seeded } = patch.startsAt(point);
  const seeds = Math.min(nodes, point.seeds);
  return plain.reduce((sum, each, i) => sum + (nodes - seeds) * each + seeds * seeded[i], 0);
}
