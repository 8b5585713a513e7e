// Loads the WebAssembly kernels.
import { messageOf } from '../messages/errors.js';

const PAGE_BYTES: number = 65_536;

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

/** A memory of more than `bytes`, or one that can grow if that is undefined. */
export function memoryOf(bytes: number | undefined): WebAssembly.Memory {
  const pages = Math.floor((bytes ?? 0) / PAGE_BYTES) + 1;
  try {
    return new WebAssembly.Memory({
      initial: pages,
      maximum: bytes === undefined ? undefined : pages,
    });
  } catch (error) {
    throw new Error(
      `a kernel cannot get its memory (${messageOf(error)}). Where "ulimit -v" limits the ` +
        'address space, set NODE_OPTIONS=--disable-wasm-trap-handler.',
      { cause: error },
    );
  }
}
