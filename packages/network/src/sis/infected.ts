import { Kernel } from '@episweep/core';
import { WASM } from '../generated/contagion.js';
import { degreeOf, type Graph, nodeCount } from '../graph/graph.js';
import type { Rules } from './parameters.js';

/** What assembly/contagion.ts exports. */
export interface Steps {
  addClass(start: number, size: number, bound: number, d: number, rate: number): void;
  pin(node: number): void;
  infect(node: number): void;
  infectedCount(): number;
  infectedIn(group: number): number;
  stepTime(): number;
  layOut(): void;
  draw(span: number): number;
  pickNodes(start: number, end: number): void;
  pickLinks(start: number, end: number): void;
  pickTargets(start: number, end: number): void;
  play(start: number, end: number): number;
}

export const KERNEL: Kernel<Steps> = new Kernel(WASM);

/** Class c holds the degrees up to 4·2^c. */
const classOf = (degree: number): number => (degree <= 4 ? 0 : 30 - Math.clz32(degree - 1));

/** The infected nodes, listed in the kernel's memory in classes of like degree. */
export class Infected {
  readonly steps: Steps;
  readonly buffer: ArrayBuffer;
  private readonly lists: Int32Array[] = [];

  constructor(graph: Graph, { process, d, lambda }: Rules) {
    const nodes = nodeCount(graph);
    const cellsStart = KERNEL.constant('CELLS');
    let start = cellsStart + ((nodes + 4) & ~3);
    const classes = 1 + classOf(nodes);
    const { exports, memory } = KERNEL.start(start + 4 * nodes + 8 * classes);
    [this.steps, this.buffer] = [exports, memory.buffer];

    const cells = new Uint8Array(this.buffer, cellsStart, nodes + 1);
    const [sizes, bounds] = [new Int32Array(classes), new Int32Array(classes)];
    // Nobody counts as infected, so that a step along no link infects no one.
    cells[0] = 1;
    for (let node = 0; node < nodes; node++) {
      // In the contact process all nodes infect at one rate, each along its own links.
      const degree = process === 'contact' ? 0 : degreeOf(graph, node);
      const group = classOf(degree);
      cells[node + 1] = group << 1;
      sizes[group]++;
      bounds[group] = Math.max(bounds[group], degree);
    }
    sizes.subarray(0, 1 + sizes.findLastIndex((size) => size > 0)).forEach((size, group) => {
      const links = process === 'contact' ? 1 : bounds[group];
      this.steps.addClass(start, size, bounds[group], d, 1 + d + lambda * links);
      this.lists.push(new Int32Array(this.buffer, start, size));
      start += 4 * size + 8;
    });
  }

  get count(): number {
    return this.steps.infectedCount();
  }

  /** The node must not be infected yet. */
  add(node: number): void {
    this.steps.infect(node);
  }

  /** Writes the nodes out. Adding them in this order gives this very state again. */
  list(nodes: Int32Array): void {
    for (let group = 0, i = 0; group < this.lists.length; group++) {
      const list = this.lists[group];
      for (let k = 0, count = this.steps.infectedIn(group); k < count; k++)
        nodes[i++] = list[k] - 1;
    }
  }
}
