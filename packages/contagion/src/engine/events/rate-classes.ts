// Lists of nodes, in each of which every node has the same rate. A node is added, removed or picked in a
// time that does not grow with the number of nodes.
import { doubled, type Workspace } from '../workspace.js';

export class RateClasses {
  /** By class: the rate of each of its nodes. Class 0 stands for none. */
  readonly rates: Float64Array;
  /** After `pick`: the class, and a number that is uniform below that class's rate. */
  pickedClass: number = 0;
  mark: number = 0.5;
  private readonly sizes: Int32Array;
  private readonly lists: (Int32Array | undefined)[];
  /** The classes that have ever had a node, in rising order. An empty one changes no pick. */
  private used: Int32Array = new Int32Array(0);
  private readonly classOf: Uint16Array;
  private readonly placeOf: Int32Array;

  constructor(classes: number, nodes: number, workspace: Workspace, name: string) {
    this.rates = new Float64Array(classes);
    this.sizes = new Int32Array(classes);
    this.lists = Array.from({ length: classes }, () => undefined);
    this.classOf = workspace.get(`${name} classes`, () => new Uint16Array(nodes));
    this.placeOf = workspace.get(`${name} places`, () => new Int32Array(nodes));
  }

  get isEmpty(): boolean {
    return this.used.every((index) => this.sizes[index] === 0);
  }

  /** It is summed afresh each time, so that no rounding builds up. */
  totalRate(): number {
    const { used, sizes, rates } = this;
    let total = 0;
    for (let i = 0; i < used.length; i++) total += sizes[used[i]] * rates[used[i]];
    return total;
  }

  /** Puts a node into a class, and takes it out of any other. */
  assign(node: number, index: number): void {
    const { classOf, placeOf, sizes } = this;
    const old = classOf[node];
    if (old === index) return;
    classOf[node] = index;
    if (old !== 0) {
      const list = this.lists[old] as Int32Array;
      const last = list[--sizes[old]];
      list[(placeOf[last] = placeOf[node])] = last;
    }
    if (index === 0) return;
    let list = this.lists[index];
    if (list === undefined || sizes[index] === list.length) list = this.grow(index);
    list[(placeOf[node] = sizes[index]++)] = node;
  }

  /** The node for a `mark` that is uniform below the total rate. −1 if rounding took the mark past the end. */
  pick(mark: number): number {
    const { used, sizes, rates } = this;
    for (let i = 0; i < used.length; i++) {
      const index = used[i];
      const rate = rates[index];
      const weight = sizes[index] * rate;
      if (mark < weight) {
        const place = Math.min(sizes[index] - 1, (mark / rate) | 0);
        this.pickedClass = index;
        this.mark = Math.max(0, mark - place * rate);
        return (this.lists[index] as Int32Array)[place];
      }
      mark -= weight;
    }
    return -1;
  }

  clear(): void {
    for (const index of this.used) {
      const list = this.lists[index] as Int32Array;
      for (let place = 0; place < this.sizes[index]; place++) this.classOf[list[place]] = 0;
      this.sizes[index] = 0;
    }
  }

  private grow(index: number): Int32Array {
    const list = this.lists[index];
    if (!list) this.used = Int32Array.of(...this.used, index).sort();
    return (this.lists[index] = doubled(list ?? new Int32Array(0)));
  }
}
