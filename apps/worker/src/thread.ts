import { type BlockResult, type Catalogue, runShard, type Shard } from '@episweep/core';

export interface Job {
  readonly model: string;
  readonly seed: number;
  readonly shard: Shard;
  /** The files that its points name, by hash, in memory that all threads share. */
  readonly inputs: ReadonlyMap<string, Uint8Array>;
}

/** What a thread does. The thread's entry file binds it to a catalogue, and exports the result. */
export function threadFor(catalogue: Catalogue): (job: Job) => BlockResult[] {
  return ({ model: name, seed, shard, inputs }) => {
    const model = catalogue.find((candidate) => candidate.name === name);
    if (!model) throw new Error(`this thread has no model ${name}`);
    return runShard(model, seed, shard, (hash) => {
      const bytes = inputs.get(hash);
      if (!bytes) throw new Error(`${name} asked for ${hash}, which is no input of this shard`);
      return bytes;
    });
  };
}
