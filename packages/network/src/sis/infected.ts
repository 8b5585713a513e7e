// Sorts a graph's nodes into degree classes, and sets up the kernel's lists of the infected among them.
import { degreeOf, type Graph, nodeCount } from '@episweep/space';
import { SIS_KERNEL, type SisKernel } from './kernel.js';
import type { Rules } from './parameters.js';

/** The kernel writes to the places just after a full list. */
const SPARE_PLACES: number = 2;

/** Class 0 holds the degrees up to 4, and class c the further ones up to 4·2^c. */
const classOf = (degree: number): number => (degree <= 4 ? 0 : 30 - Math.clz32(degree - 1));

/** The infected nodes. They lie in the memory of a kernel of their own, as assembly/infected.ts describes. */
export class Infected {
  readonly kernel: SisKernel;
  readonly memory: ArrayBuffer;
  /** For each degree class, its infected nodes. The kernel stores a node as its number plus one. */
  private readonly lists: Int32Array[] = [];

  constructor(graph: Graph, { process, d, lambda }: Rules) {
    const nodes = nodeCount(graph);
    const classes = 1 + classOf(nodes);
    const statesAddress = SIS_KERNEL.constant('NODE_STATES');
    // One byte for each node and one for NO_NODE, rounded up to whole words.
    let listAddress = statesAddress + ((nodes + 4) & ~3);
    const { exports, memory } = SIS_KERNEL.start(
      listAddress + 4 * (nodes + SPARE_PLACES * classes),
    );
    [this.kernel, this.memory] = [exports, memory.buffer];

    const states = new Uint8Array(this.memory, statesAddress, nodes + 1);
    const [sizes, largestDegrees] = [new Int32Array(classes), new Int32Array(classes)];
    // The kernel's NO_NODE counts as infected, so that a step without a link infects nothing.
    states[0] = 1;
    for (let node = 0; node < nodes; node++) {
      // In the contact process all nodes infect at the same total rate, so one class holds them all.
      const degree = process === 'contact' ? 0 : degreeOf(graph, node);
      const index = classOf(degree);
      // A state is the node's class, above a lowest bit that says whether it is infected.
      states[node + 1] = index << 1;
      sizes[index]++;
      largestDegrees[index] = Math.max(largestDegrees[index], degree);
    }
    sizes.subarray(0, 1 + sizes.findLastIndex((size) => size > 0)).forEach((size, index) => {
      const infectionRate = process === 'contact' ? lambda : lambda * largestDegrees[index];
      this.kernel.addClass(listAddress, size, largestDegrees[index], d, 1 + d + infectionRate);
      this.lists.push(new Int32Array(this.memory, listAddress, size));
      listAddress += 4 * (size + SPARE_PLACES);
    });
  }

  get count(): number {
    return this.kernel.infectedCount();
  }

  /** The node must not be infected yet. */
  add(node: number): void {
    this.kernel.infect(node);
  }

  /** Writes the infected nodes to `nodes`. Adding them in this order puts each in the same place again. */
  list(nodes: Int32Array): void {
    for (let index = 0, written = 0; index < this.lists.length; index++) {
      const list = this.lists[index];
      for (let place = 0, count = this.kernel.infectedIn(index); place < count; place++)
        nodes[written++] = list[place] - 1;
    }
  }
}
