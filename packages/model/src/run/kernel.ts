// Loads the WebAssembly kernels.
import { messageOf } from '../messages/errors.js';
import { addressLimitBytes, describeAddressLimit } from './address-limit.js';
import { onRoomChange, roomPages } from './kernel-room.js';

const PAGE_BYTES: number = 65_536;

/** WebAssembly never gives memory back, so a kernel that has grown beyond this is started anew. */
const MOST_KEPT_BYTES: number = 128 * 1024 * 1024;

/** A WebAssembly module, compiled on first use. Each start gives it a memory of its own. */
export class Kernel<Exports> {
  private module: WebAssembly.Module | undefined;
  private constants: Record<string, WebAssembly.Global> | undefined;
  private kept: ReturnType<typeof this.start> | undefined;

  /** `imports` are the functions that the module calls. */
  constructor(
    private readonly base64: string,
    private readonly imports: Readonly<Record<string, (...values: number[]) => unknown>> = {},
  ) {}

  /** The value of a constant that the module exports. */
  constant(name: string): number {
    this.constants ??= this.start(0).exports as Record<string, WebAssembly.Global>;
    return this.constants[name].value as number;
  }

  /** This thread's instance with a memory that grows. It may hold what an earlier caller left in it. */
  reuse(): Exports {
    // Under an address limit the old memory would stand beside the new one, until it is collected.
    const mostBytes = addressLimitBytes() < Infinity ? Infinity : MOST_KEPT_BYTES;
    if (!this.kept || this.kept.memory.buffer.byteLength > mostBytes) {
      this.kept = this.start();
      onRoomChange(() => (this.kept = undefined));
    }
    return this.kept.exports;
  }

  /**
   * Starts an instance with a memory of `bytes`. Without `bytes`, the kernel grows its memory as it
   * needs to, which invalidates any view of that memory. `importsFor` gives further functions that
   * work on the same memory.
   */
  start(
    bytes?: number,
    importsFor?: (memory: WebAssembly.Memory) => WebAssembly.ModuleImports,
  ): { exports: Exports; memory: WebAssembly.Memory } {
    this.module ??= new WebAssembly.Module(
      Uint8Array.from(atob(this.base64), (letter) => letter.charCodeAt(0)),
    );
    const memory = memoryOf(bytes);
    const { exports } = new WebAssembly.Instance(this.module, {
      env: { ...this.imports, ...importsFor?.(memory), memory },
    });
    return { exports: exports as Exports, memory };
  }
}

/** A memory of more than `bytes`, or one that can grow if that is undefined. */
export function memoryOf(bytes: number | undefined): WebAssembly.Memory {
  const pages = Math.floor((bytes ?? 0) / PAGE_BYTES) + 1;
  try {
    return new WebAssembly.Memory({
      initial: pages,
      maximum: bytes === undefined ? roomPages() : pages,
    });
  } catch (error) {
    const within = addressLimitBytes() < Infinity ? ` within ${describeAddressLimit()}` : '';
    throw new Error(`a kernel cannot get its memory${within} (${messageOf(error)})`, {
      cause: error,
    });
  }
}
