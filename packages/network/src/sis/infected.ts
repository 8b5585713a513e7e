// Starts a kernel, and sets up its lists of the infected nodes of each class.
import type { NodeClasses } from './classes.js';
import { SIS_KERNEL, type SisKernel } from './kernel.js';

/** The kernel writes to the place just after a full list. */
const SPARE_PLACES: number = 1;

/** Up to this length, a loop copies faster than a call of `set`. */
const SHORT_LIST: number = 64;

/** The infected nodes. They lie in the memory of a kernel of their own, as assembly/infected.ts describes. */
export class Infected {
  readonly kernel: SisKernel;
  readonly memory: ArrayBuffer;
  /** The address at which `moreBytes` of the memory are free. */
  readonly end: number;
  /** For each class, its infected nodes. The kernel stores a node as its number plus one. */
  private readonly lists: Int32Array[] = [];

  constructor(nodes: number, { classes, classOf }: NodeClasses, moreBytes: number) {
    const statesAddress = SIS_KERNEL.constant('NODE_STATES');
    // One byte for each node and one for NO_NODE, rounded up to whole words.
    let address = statesAddress + ((nodes + 4) & ~3);
    this.end = address + 4 * (nodes + SPARE_PLACES * classes.length);
    const { exports, memory } = SIS_KERNEL.start(this.end + moreBytes);
    [this.kernel, this.memory] = [exports, memory.buffer];

    const susceptible = classes.map(({ size, linkChoices, healing, swapping, infecting }) => {
      const state = exports.addClass(address, size, linkChoices, healing, swapping, infecting);
      this.lists.push(new Int32Array(this.memory, address, size));
      address += 4 * (size + SPARE_PLACES);
      return state;
    });
    const states = new Uint8Array(this.memory, statesAddress + 1, nodes);
    for (let node = 0; node < nodes; node++) states[node] = susceptible[classOf(node)];
  }

  get count(): number {
    return this.kernel.infectedCount();
  }

  /** The node must not be infected yet. */
  add(node: number): void {
    this.kernel.infect(node);
  }

  /** Writes the configuration to `copy`, which must have `count` entries. They are only for `restore`. */
  save(copy: Int32Array): void {
    for (let index = 0, written = 0; index < this.lists.length; index++) {
      const count = this.kernel.infectedIn(index);
      if (count > SHORT_LIST) copy.set(this.lists[index].subarray(0, count), written);
      else
        for (let place = 0; place < count; place++)
          copy[written + place] = this.lists[index][place];
      written += count;
    }
  }

  /** Puts each node of a saved configuration in the same place again. No node may be infected yet. */
  restore(copy: Int32Array): void {
    for (let i = 0; i < copy.length; i++) this.add(copy[i] - 1);
  }
}
