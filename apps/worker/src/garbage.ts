import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Less than this is not worth a pause of some milliseconds. */
const WORTH_COLLECTING_BYTES: number = 32 * 1024 * 1024;

let litterBytes: number = 0;

/**
 * Counts memory that this thread is done with, and has it freed once there is enough. V8 would not
 * by itself: it does not count shared memory, and a kernel allocates too little to prompt it.
 */
export function discard(bytes: number): void {
  litterBytes += bytes;
  if (litterBytes < WORTH_COLLECTING_BYTES) return;
  litterBytes = 0;
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}
