// Gathers one quantity at a time from a point's kept replicas, such as the final size or the infected
// at one time, together with the groups within which its values may be correlated.
import { GROUPS } from '@episweep/model';
import { Groups, Sample } from '@episweep/stats';
import { LEAST_GROUPS } from '../estimates/merge-blocks.js';
import { MOST_SORTED_VALUES } from './amounts.js';
import type { KeptReader } from './reader.js';

/** A chance to pause is given after this many values are read. */
const STEP_VALUES: number = 1 << 20;

export interface Quantity {
  /** Its place among a replica's values. */
  readonly index: number;
  /** Undefined if a replica lacks the quantity. The others alone would give a biased distribution. */
  readonly sample: Sample | undefined;
}

/** Each quantity in turn, which is valid only until the next. An undefined item is a pause. */
export function* quantitiesOf(reader: KeptReader): Generator<Quantity | undefined, void> {
  const { replicas: count, part, width } = reader;
  const together = Math.min(width, Math.floor(MOST_SORTED_VALUES / count));
  const [gathered, room] = [new Float64Array(together * count), new Float64Array(count)];
  const groupOfReplica = new Uint8Array(count);
  let groups: Groups | undefined;
  for (let first = 0; first < width; first += together) {
    const taken = Math.min(together, width - first);
    let [done, pauseAt] = [0, STEP_VALUES / width];
    for (const { block, replicas, values } of reader.blocks()) {
      const [from, to] = [values.subarray(first), gathered.subarray(done)];
      transpose(from, width, to, count, replicas, taken);
      groupOfReplica.fill(block % GROUPS, done, (done += replicas));
      if (done < pauseAt) continue;
      pauseAt = done + STEP_VALUES / width;
      yield undefined;
    }
    if (!part.shape.areIndependent) groups ??= new Groups(groupOfReplica);
    for (let i = 0; i < taken; i++) {
      const values = gathered.subarray(i * count, (i + 1) * count);
      const sample = areFinite(values) ? new Sample(values, groups, room) : undefined;
      yield { index: first + i, sample };
    }
  }
}

/** The samples of all kept long runs as one. A few runs are cut into stretches, to have enough groups. */
export function pooledSamples(reader: KeptReader): Sample | undefined {
  const { width } = reader;
  const stretches = Math.ceil(LEAST_GROUPS / reader.replicas);
  const pooled = new Float64Array(reader.replicas * width);
  const groupOfSample = new Uint8Array(pooled.length);
  let [count, run] = [0, 0];
  for (const { replicas, values } of reader.blocks())
    for (let start = 0; start < replicas * width; start += width, run++)
      for (let i = 0; i < width; i++) {
        if (Number.isNaN(values[start + i])) continue;
        groupOfSample[count] = (run * stretches + Math.floor((i * stretches) / width)) % GROUPS;
        pooled[count++] = values[start + i];
      }
  if (count === 0) return undefined;
  return new Sample(pooled.subarray(0, count), new Groups(groupOfSample.subarray(0, count)));
}

/**
 * Copies the first values of some replicas, so that each quantity gets a stretch of its own. Loops like
 * this one stand apart from the generators, which V8 takes a tenth of a second to optimise.
 */
function transpose(
  from: Float64Array,
  fromStride: number,
  to: Float64Array,
  toStride: number,
  replicas: number,
  quantities: number,
): void {
  for (let replica = 0; replica < replicas; replica++)
    for (let i = 0; i < quantities; i++)
      to[i * toStride + replica] = from[replica * fromStride + i];
}

function areFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
