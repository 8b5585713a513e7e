import { setImmediate as breathe } from 'node:timers/promises';

const BREATH_MS: number = 50;

/** Runs a long computation to its end, pausing so that heartbeats and Ctrl-C get their turn. */
export async function paced<Item, Result>(
  steps: Generator<Item, Result>,
  signal?: AbortSignal,
  take?: (item: Item) => void,
): Promise<Result> {
  for (let breathedMs = performance.now(); ;) {
    const next = steps.next();
    if (next.done) return next.value;
    take?.(next.value);
    if (performance.now() - breathedMs < BREATH_MS) continue;
    await breathe();
    signal?.throwIfAborted();
    breathedMs = performance.now();
  }
}
