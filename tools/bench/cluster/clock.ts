// A simulated clock, and a processor that does one job at a time on it.

interface Event {
  readonly at: number;
  readonly order: number;
  readonly happen: () => void;
}

/** Runs events in the order of their times, which are in seconds. */
export class Clock {
  now: number = 0;
  /** A binary heap, with the earliest event first. */
  private readonly heap: Event[] = [];
  private count: number = 0;

  at(at: number, happen: () => void): void {
    const { heap } = this;
    const event = { at, order: this.count++, happen };
    let i = heap.length;
    for (; i > 0 && isBefore(event, heap[(i - 1) >> 1]); i = (i - 1) >> 1)
      heap[i] = heap[(i - 1) >> 1];
    heap[i] = event;
  }

  after(seconds: number, happen: () => void): void {
    this.at(this.now + seconds, happen);
  }

  /** Lets the earliest event happen. */
  step(): void {
    const { heap } = this;
    const [first] = heap;
    const last = heap[heap.length - 1];
    let i = 0;
    for (let child = 1; child < heap.length - 1; i = child, child = 2 * i + 1) {
      if (child + 1 < heap.length - 1 && isBefore(heap[child + 1], heap[child])) child++;
      if (isBefore(last, heap[child])) break;
      heap[i] = heap[child];
    }
    heap[i] = last;
    heap.pop();
    this.now = first.at;
    first.happen();
  }
}

function isBefore(a: Event, b: Event): boolean {
  return a.at < b.at || (a.at === b.at && a.order < b.order);
}

/** One core. Jobs are done in the order in which they come. */
export class Core {
  busySeconds: number = 0;
  freeAt: number = 0;

  constructor(private readonly clock: Clock) {}

  /** Calls `done` when the core has spent so many seconds on this job. */
  run(seconds: number, done: () => void = (): void => undefined): void {
    this.busySeconds += seconds;
    this.freeAt = Math.max(this.freeAt, this.clock.now) + seconds;
    this.clock.at(this.freeAt, done);
  }
}
