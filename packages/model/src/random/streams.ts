// The random streams of a campaign. Each is seeded by a hash of what it is for, so no result
// depends on the order of the work. A block is a fixed number of replicas of one point, and a
// substrate is something costly that several points share, such as a network.
import seedrandom from 'seedrandom';
import type { Values } from '../definition/parameter.js';
import { canonical, digest, type ModelIdentity, streamVersion } from '../run/identity.js';

/** A reproducible random stream. For a hot loop, seed a `Xoshiro` from it. */
export interface Random {
  /** Uniform in [0, 1). */
  (): number;
  /** 32 random bits as a signed number, so half are negative. `>>> 0` makes them unsigned. */
  int32(): number;
}

/** The stream of one block. `key` is the `blockKey` of the point, with its observing parameters at their defaults. */
export function blockStream(key: string, block: number): Random {
  return seedrandom(digest('block', key, block));
}

/**
 * The stream of a substrate that is drawn anew for each block index. All points with the
 * substrate's `key` share it.
 */
export function substrateStream(
  model: ModelIdentity,
  key: Values,
  seed: number,
  block: number,
): Random {
  return seedrandom(
    digest('substrate', seed, model.name, streamVersion(model), canonical(key), block),
  );
}

/** The stream of a substrate that lasts for all blocks. */
export function lastingStream(key: Values, seed: number): Random {
  return seedrandom(digest('lasting', seed, canonical(key)));
}

/** The stream that samples one parameter of a design. Indices need a second sample, with `side` 1. */
export function designStream(seed: number, parameter: string, side: number): Random {
  return seedrandom(digest('design', seed, parameter, side));
}

/** A fixed stream for resampling in the analysis. */
export function analysisStream(purpose: string): Random {
  return seedrandom(digest('analysis', purpose));
}
