// Finds the block that kills its worker, as when the kernel ends a process that takes too much
// memory. All shards of a dead worker are suspects. They are cut into parts, which run beside fewer
// and fewer other shards, until one block has killed several workers while it ran alone.

/** A block is given up when it has killed this many workers that ran nothing else. */
export const MOST_LONE_DEATHS: number = 3;

/** A worker that has only lost its connection is back within this time, and has then not died. */
export const RETURN_MS: number = 5000;

/** After each further death, a suspect runs beside this many times fewer shards. */
const HELD_DIVISOR: number = 4;

/** A worker that vanished without saying goodbye. */
export interface Death {
  readonly name: string;
  readonly atMs: number;
  /** Set if the same process has connected again. */
  hasReturned: boolean;
}

export interface Suspicion {
  /** The deaths of the workers that held these blocks, as this shard or within a larger one. */
  readonly deaths: readonly Death[];
  /** The most shards that a worker may hold while it holds this one, this one included. */
  readonly mostHeld: number;
  /** The deaths at which the shard was one block of one point, and ran alone. */
  readonly loneDeaths: readonly Death[];
}

/**
 * The suspicion of a shard after one more death. `held` is how many shards the worker held. A first
 * death is never counted as a lone one, since most are caused by something else.
 */
export function afterDeath(
  earlier: Suspicion | undefined,
  death: Death,
  { held, isSingle }: { held: number; isSingle: boolean },
): Suspicion {
  const deaths = earlier?.deaths.filter(({ hasReturned }) => !hasReturned) ?? [];
  const isFirst = deaths.length === 0;
  const isLone = !isFirst && isSingle && held === 1;
  return {
    deaths: [...deaths, death],
    mostHeld: isFirst ? Infinity : Math.ceil(held / HELD_DIVISOR),
    loneDeaths: [...(earlier?.loneDeaths ?? []), ...(isLone ? [death] : [])],
  };
}

/** The most shards that a worker may hold together with a shard under this suspicion. */
export function mostShardsHeld(suspicion: Suspicion | undefined): number {
  return suspicion?.deaths.at(-1)?.hasReturned === false ? suspicion.mostHeld : Infinity;
}

/**
 * Whether a death on this worker would say something about the shard. A broken machine kills every
 * worker that starts on it. So after two deaths, a shard should go to a worker that has finished
 * another, or has lived through those deaths.
 */
export function isFairTrial(
  suspicion: Suspicion | undefined,
  { shardsDone, joinedAtMs }: { shardsDone: number; joinedAtMs: number },
): boolean {
  if (!suspicion || mostShardsHeld(suspicion) === Infinity) return true;
  return shardsDone > 0 || joinedAtMs <= suspicion.deaths[suspicion.deaths.length - 2].atMs;
}

/** When a block is to be given up, unless its last worker returns first. Undefined if it is not. */
export function condemnedAtMs(suspicion: Suspicion | undefined): number | undefined {
  const deaths = suspicion?.loneDeaths.filter(({ hasReturned }) => !hasReturned) ?? [];
  return deaths.length < MOST_LONE_DEATHS ? undefined : deaths[deaths.length - 1].atMs + RETURN_MS;
}

export function describeDeaths({ deaths }: Suspicion): string {
  const names = deaths.filter(({ hasReturned }) => !hasReturned).map(({ name }) => name);
  return (
    `it killed its worker ${names.length} times, last ${names.at(-1)}, also when it ran alone. ` +
    "The usual cause is a lack of memory: see that worker's log, and give the workers more."
  );
}
