// Loads the WebAssembly kernels.
import { messageOf } from '../messages/errors.js';
import { addressLimitBytes, describeAddressLimit } from './address-limit.js';

const PAGE_BYTES: number = 65_536;

/** All that 32-bit addresses reach. */
const MOST_PAGES: number = 65_536;

/**
 * V8 reserves addresses for all that a memory may grow to. So under `ulimit -v` it may grow only to
 * this many pages, until a block has needed more.
 */
let roomPages: number = 256;

/** A WebAssembly module, compiled on first use. Each start gives it a memory of its own. */
export class Kernel<Exports> {
  private module: WebAssembly.Module | undefined;
  private constants: Record<string, WebAssembly.Global> | undefined;

  constructor(private readonly base64: string) {}

  /** The value of a constant that the module exports. */
  constant(name: string): number {
    this.constants ??= this.start(0).exports as Record<string, WebAssembly.Global>;
    return this.constants[name].value as number;
  }

  /**
   * Starts an instance with a memory of `bytes`. Without `bytes`, the kernel grows its memory as it
   * needs to, which invalidates any view of that memory.
   */
  start(bytes?: number): { exports: Exports; memory: WebAssembly.Memory } {
    this.module ??= new WebAssembly.Module(
      Uint8Array.from(atob(this.base64), (letter) => letter.charCodeAt(0)),
    );
    const memory = memoryOf(bytes);
    const { exports } = new WebAssembly.Instance(this.module, { env: { memory } });
    return { exports: exports as Exports, memory };
  }
}

/** How far the memory of a kernel that is started now may grow. */
export function kernelRoomBytes(): number {
  return PAGE_BYTES * (addressLimitBytes() < Infinity ? roomPages : MOST_PAGES);
}

/** Runs `task` again with more room for as long as a kernel runs out of it. It must start its kernels anew. */
export function withKernelRoom<T>(task: () => T): T {
  for (;;) {
    try {
      return task();
    } catch (error) {
      // AssemblyScript's allocator traps in this way when the memory cannot grow.
      const isFull = error instanceof WebAssembly.RuntimeError && error.message === 'unreachable';
      if (!isFull || kernelRoomBytes() === MOST_PAGES * PAGE_BYTES) throw error;
      roomPages *= 2;
    }
  }
}

/** A memory of more than `bytes`, or one that can grow if that is undefined. */
export function memoryOf(bytes: number | undefined): WebAssembly.Memory {
  const pages = Math.floor((bytes ?? 0) / PAGE_BYTES) + 1;
  try {
    return new WebAssembly.Memory({
      initial: pages,
      maximum: bytes === undefined ? kernelRoomBytes() / PAGE_BYTES : pages,
    });
  } catch (error) {
    const within = addressLimitBytes() < Infinity ? ` within ${describeAddressLimit()}` : '';
    throw new Error(`a kernel cannot get its memory${within} (${messageOf(error)})`, {
      cause: error,
    });
  }
}
