// Plays one shared history of moves in continuous time, with the replicas that ride on it.
import { Exponentials, type Xoshiro } from '@episweep/model';
import type { Crowd } from '../engine/crowd.js';
import { CrowdEvents } from '../engine/events/crowd-events.js';
import { FIRST } from '../engine/population.js';
import { type SimpleFlows, simpleFlowsOf } from '../rules/simple-flows.js';
import { type History, originIn } from './history.js';
import type { BlockRun } from './simulate.js';
import { Watch } from './watch.js';

/** One point's replicas. */
class Riders {
  readonly events: CrowdEvents;
  private alive: Watch[];
  private row: number = 1;
  /** The nodes of each replica's infected, once the present row has needed them. */
  private nodes: number[][] | undefined;

  constructor(
    private readonly run: BlockRun,
    history: History,
    hasLeft: Int32Array,
  ) {
    const { setting, tally, spreadPlaces, seedState } = run;
    const flows = simpleFlowsOf(setting.rates, setting.space.largestDegree) as SimpleFlows;
    const events = (this.events = new CrowdEvents(
      setting,
      flows,
      history.crowd,
      hasLeft,
      history.replicas,
    ));
    const watches = Array.from({ length: history.replicas }, (_, replica) => {
      const outbreak = {
        get infected(): number {
          return events.infected[replica];
        },
        visitInfected: (visit: (node: number) => void) =>
          (this.nodes ??= events.infectedNodes())[replica].forEach(visit),
      };
      const watch = new Watch(outbreak, setting.space.lattice, tally, spreadPlaces);
      events.start(replica, originIn(history, run, watch, replica), seedState - FIRST);
      return watch;
    });
    events.onInfected = (replica, node) => watches[replica].checkWrap(node);
    this.alive = watches;
  }

  /** The time of the next attempt or row. It is infinite once the replicas have ended. */
  get next(): number {
    return this.alive.length > 0 ? Math.min(this.events.next, this.run.times[this.row]) : Infinity;
  }

  act(): void {
    if (this.events.next <= this.run.times[this.row]) return this.events.attempt();
    this.alive = this.alive.filter((watch) => watch.record(this.row));
    this.nodes = undefined;
    if (++this.row === this.run.times.length) this.alive = [];
  }
}

export function playInTime(runs: readonly BlockRun[], history: History): void {
  const { point, setting } = runs[0];
  const riders = runs.map((run, i) => new Riders(run, history, history.bitsOf(i)));
  const moves = new Moves(history.crowd, history.generator, point.mobility * setting.space.nodes);
  const times = Float64Array.from(riders, ({ next }) => next);
  for (;;) {
    let first = 0;
    for (let i = 1; i < times.length; i++) if (times[i] < times[first]) first = i;
    if (times[first] === Infinity) return;
    while (moves.next < times[first]) moves.make();
    riders[first].act();
    times[first] = riders[first].next;
  }
}

/** Every node is picked at the same rate, whether it is empty or not. */
class Moves {
  next: number;
  private readonly waits: Exponentials;

  constructor(
    private readonly crowd: Crowd,
    private readonly generator: Xoshiro,
    private readonly rate: number,
  ) {
    this.waits = new Exponentials(generator);
    this.next = this.waits.next() / rate;
  }

  make(): void {
    this.crowd.moveOne(this.generator);
    this.next += this.waits.next() / this.rate;
  }
}
