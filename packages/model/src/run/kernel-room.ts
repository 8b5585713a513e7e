// Decides how far the memory of a WebAssembly kernel may grow. V8 reserves addresses for all of that
// at once, so under `ulimit -v` a kernel starts with little room, and gets more when it runs out.
import { addressLimitBytes } from './address-limit.js';
import { collectGarbage } from './collect-garbage.js';

/** All that 32-bit addresses reach, in pages of 64 KiB. */
const MOST_PAGES: number = 65_536;

const FIRST_PAGES: number = 256;
const GROWTH: number = 1.5;

let pages: number = FIRST_PAGES;

/** The room that a task has turned out to need, by its name. */
const neededPages: Map<string, number> = new Map();

/** Each lets go of a memory that was made with the present room. */
const releases: (() => void)[] = [];

export function roomPages(): number {
  return addressLimitBytes() < Infinity ? pages : MOST_PAGES;
}

/** Calls `release` once, when the room next changes. */
export function onRoomChange(release: () => void): void {
  if (addressLimitBytes() < Infinity) releases.push(release);
}

/**
 * Runs `task` from its start again for as long as a kernel runs out of room. Tasks of the same `name`
 * need about the same room. It is given back afterwards, for other threads to use.
 */
export function withKernelRoom<T>(task: () => T, name: string): T {
  if (addressLimitBytes() === Infinity) return task();
  try {
    for (;;) {
      setRoom(neededPages.get(name) ?? FIRST_PAGES);
      try {
        return task();
      } catch (error) {
        // AssemblyScript's allocator traps in this way when the memory cannot grow.
        const isFull = error instanceof WebAssembly.RuntimeError && error.message === 'unreachable';
        if (!isFull || pages === MOST_PAGES) throw error;
        neededPages.set(name, Math.min(MOST_PAGES, Math.ceil(GROWTH * pages)));
      }
    }
  } finally {
    setRoom(FIRST_PAGES);
  }
}

function setRoom(newPages: number): void {
  if (newPages === pages) return;
  pages = newPages;
  for (const release of releases.splice(0)) release();
  collectGarbage();
}
