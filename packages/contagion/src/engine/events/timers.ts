// The delays that individuals are waiting out, as a heap with the earliest on top.
import type { Timer } from '../epidemic.js';
import { doubled, type Workspace } from '../workspace.js';

/** Times that differ by this factor are the same, as 0.1 + 0.2 and 0.3 are. */
export const SAME_TIME: number = 1 + 1e-12;

export class Timers {
  /** By place in the heap, from 1: the time, the node, and the state that it is to enter. */
  private times: Float64Array = new Float64Array(16);
  private nodes: Int32Array = new Int32Array(16);
  private destinations: Uint8Array = new Uint8Array(16);
  private size: number = 0;
  /** By node: its place, or 0. */
  private readonly placeOf: Int32Array;

  constructor(nodes: number, workspace: Workspace) {
    this.placeOf = workspace.get('timer places', () => new Int32Array(nodes));
  }

  get nextTime(): number {
    return this.size > 0 ? this.times[1] : Infinity;
  }

  get nextNode(): number {
    return this.nodes[1];
  }

  get nextDestination(): number {
    return this.destinations[1];
  }

  /** Replaces a node's timer with one that starts `now`. */
  set(node: number, { to, wait }: Timer, now: number): void {
    let place = this.placeOf[node];
    if (to !== 0) {
      if (place === 0 && (place = ++this.size) === this.times.length) {
        this.times = doubled(this.times);
        this.nodes = doubled(this.nodes);
        this.destinations = doubled(this.destinations);
      }
      this.settle(place, now + wait, node, to);
    } else if (place !== 0) {
      const last = this.size--;
      this.placeOf[node] = 0;
      if (place !== last)
        this.settle(place, this.times[last], this.nodes[last], this.destinations[last]);
    }
  }

  read(node: number, timer: Timer, now: number): void {
    const place = this.placeOf[node];
    timer.to = place && this.destinations[place];
    timer.wait = place && Math.max(0, this.times[place] - now);
  }

  /** The individuals on two nodes have changed places. */
  exchange(a: number, b: number): void {
    const { placeOf, nodes } = this;
    const place = placeOf[a];
    nodes[(placeOf[a] = placeOf[b])] = a;
    nodes[(placeOf[b] = place)] = b;
  }

  clear(): void {
    for (; this.size > 0; this.size--) this.placeOf[this.nodes[this.size]] = 0;
  }

  /** Puts an entry into the heap, starting from a free place. */
  private settle(place: number, time: number, node: number, to: number): void {
    const { times, size } = this;
    for (; place > 1 && times[place >> 1] > time; place >>= 1) this.move(place >> 1, place);
    for (let child = 2 * place; child <= size; place = child, child *= 2) {
      if (child < size && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      this.move(child, place);
    }
    times[place] = time;
    this.nodes[place] = node;
    this.destinations[place] = to;
    this.placeOf[node] = place;
  }

  private move(from: number, to: number): void {
    this.times[to] = this.times[from];
    this.destinations[to] = this.destinations[from];
    this.placeOf[(this.nodes[to] = this.nodes[from])] = to;
  }
}
