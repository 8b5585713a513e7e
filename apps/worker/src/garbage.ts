import { collectGarbage } from '@episweep/model';

/** Less garbage than this is not worth the collector's pause of some milliseconds. */
const WORTH_COLLECTING_BYTES: number = 32 * 1024 * 1024;

let garbageBytes: number = 0;

/**
 * Counts memory that this thread is done with, and runs the garbage collector once there is enough.
 * V8 would not do so by itself: it does not count shared memory, and a kernel allocates too little
 * to prompt it.
 */
export function countGarbage(bytes: number): void {
  garbageBytes += bytes;
  if (garbageBytes < WORTH_COLLECTING_BYTES) return;
  garbageBytes = 0;
  collectGarbage();
}
