import { type BlockResult, type Catalogue, runShard, type Shard } from '@episweep/core';

export interface Job {
  readonly model: string;
  readonly seed: number;
  readonly shard: Shard;
}

/** What a thread does. The thread's entry file binds it to a catalogue, and exports the result. */
export function threadFor(catalogue: Catalogue): (job: Job) => BlockResult[] {
  return ({ model: name, seed, shard }) => {
    const model = catalogue.find((candidate) => candidate.name === name);
    if (!model) throw new Error(`this thread has no model ${name}`);
    return runShard(model, seed, shard);
  };
}
