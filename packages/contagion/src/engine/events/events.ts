// The engine for any definition in continuous time. It is exact.
//
// Four things can come next: an attempt (attempts.ts), a flow whose neighbours are counted
// (counted-flows.ts), a move to an empty node, and the end of a delay. The first three come at the sum
// of their rates, and one of them is picked in proportion. Each rate is a ceiling, and a pick beyond the
// true rate changes nothing. So each real event is left with exactly its own rate.
import { Exponentials, type Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { hasMobility, hasMovement } from '../../settings.js';
import { Delays } from '../delays.js';
import { Epidemic, type Setting, type Timer } from '../epidemic.js';
import { Partners } from '../partners.js';
import { EMPTY, FIRST } from '../population.js';
import type { Attempt, Methods } from './attempts.js';
import { CountedFlows } from './counted-flows.js';
import type { LinkClasses } from './link-classes.js';
import { RateClasses } from './rate-classes.js';
import { SAME_TIME, Timers } from './timers.js';
import { type Window, Windows } from './windows.js';

export class Events extends Epidemic {
  private readonly space: Space;
  private readonly generator: Xoshiro;
  private readonly waits: Exponentials;
  private readonly attempts: readonly Attempt[];
  /** A state's attempts are those from `firstAttempt[state]` up to `firstAttempt[state + 1]`. */
  private readonly firstAttempt: Int32Array;
  /** The individuals that make attempts, in a class for each state and degree class. */
  private readonly actors: RateClasses;
  private readonly classes: LinkClasses;
  private readonly counted: CountedFlows | undefined;
  private readonly delays: Delays;
  private readonly timers: Timers | undefined;
  private readonly partners: Partners;
  /** The rate at which any node is picked for a move, whether it is empty or not. */
  private readonly moveRate: number;
  private readonly hasMovement: boolean;
  private readonly windows: Windows;
  private window: Window;
  private windowIndex: number = 0;
  /** The time of the next pick, and the total rates with which it was drawn. */
  private nextPick: number = Infinity;
  private attemptRate: number = 0.5;
  private countedRate: number = 0.5;
  /** Whether individuals could go on moving, but no flow can happen any more. */
  private isOver: boolean = false;

  constructor(setting: Setting, methods: Methods) {
    const { attempts, counted, classes } = methods;
    const { rates, space, generator, workspace } = setting;
    super(setting, { states: workspace.get('states', () => new Uint8Array(space.nodes)) });
    [this.space, this.generator, this.attempts] = [space, generator, attempts];
    const states = FIRST + rates.stockCount;
    this.waits = new Exponentials(generator);
    this.firstAttempt = new Int32Array(states + 1).map(
      (_, state) => attempts.filter(({ actor }) => actor < state).length,
    );
    this.classes = classes;
    this.actors = new RateClasses(states * classes.sizes.length, space.nodes, workspace, 'actors');
    if (counted.length > 0) this.counted = new CountedFlows(setting, this.population, counted);
    this.delays = new Delays(rates.delays, rates.stockCount, generator);
    if (rates.delays.length > 0) this.timers = new Timers(space.nodes, workspace);
    this.partners = new Partners(space, rates.point, generator);
    this.moveRate = hasMobility(rates.point) ? rates.point.mobility * space.nodes : 0;
    this.hasMovement = hasMovement(rates.point);
    this.windows = new Windows(rates, methods);
    this.window = this.enterWindow(0);
  }

  advance(until: number): void {
    const { population, timers } = this;
    const { stopsAtExtinction } = this.setting;
    for (;;) {
      const due = timers === undefined ? Infinity : timers.nextTime;
      const { end } = this.window;
      let time = this.nextPick;
      if (timers !== undefined && due <= time && due <= end && due <= until * SAME_TIME) {
        time = due;
        this.change(timers.nextNode, timers.nextDestination, time);
        if (timers.nextTime > time * SAME_TIME) population.notePeaks(time);
      } else if (end <= time && end <= until) {
        time = end;
        this.window = this.enterWindow(this.windowIndex + 1);
      } else if (time <= until) {
        this.pick(time);
      } else break;
      this.drawNextPick(time);
      if (stopsAtExtinction && population.infected === 0) {
        this.clock = time;
        return;
      }
    }
    population.sumUntil((this.clock = until));
  }

  visitInfected(visit: (node: number) => void): void {
    const { states, seen, seenCount, isInfected } = this.population;
    for (let i = 0; i < seenCount; i++) if (isInfected[states[seen[i]]] === 1) visit(seen[i]);
  }

  protected enlist(timerOf: (i: number) => Timer | undefined): void {
    const { states, seen, seenCount, totals } = this.population;
    if (this.windowIndex > 0) this.window = this.enterWindow(0);
    for (let i = 0; i < seenCount; i++) {
      const node = seen[i];
      this.listActor(node, states[node]);
      this.timers?.set(node, timerOf(i) ?? this.delays.draw(states[node]), this.clock);
    }
    this.counted?.enlist();
    this.isOver = this.hasMovement && !this.setting.rates.canFlow(totals);
    this.drawNextPick(this.clock);
  }

  protected unlist(): void {
    this.actors.clear();
    this.timers?.clear();
    this.counted?.unlist();
  }

  protected override readTimer(node: number, timer: Timer): void {
    this.timers?.read(node, timer, this.clock);
  }

  private enterWindow(index: number): Window {
    const { attempts, actors } = this;
    const { links } = this.classes;
    const window = this.windows.at((this.windowIndex = index), this.population.totals);
    actors.rates.fill(0);
    for (let i = 0; i < attempts.length; i++) {
      const { actor, kind } = attempts[i];
      for (let c = 0; c < links.length; c++)
        actors.rates[actor * links.length + c] +=
          window.ceilings[i] * (kind === 'link' ? links[c] : 1);
    }
    return window;
  }

  /** Waiting times have no memory, so the next pick may be drawn afresh after anything has happened. */
  private drawNextPick(now: number): void {
    this.attemptRate = this.actors.totalRate();
    this.countedRate = this.counted === undefined ? 0 : this.counted.classes.totalRate();
    const total = this.attemptRate + this.countedRate + this.moveRate;
    this.nextPick = total === 0 || this.isOver ? Infinity : now + this.waits.next() / total;
  }

  private pick(time: number): void {
    const { attemptRate, countedRate, counted } = this;
    const mark = this.generator.uniform() * (attemptRate + countedRate + this.moveRate);
    if (mark < attemptRate) return this.attempt(this.actors.pick(mark), time);
    if (counted === undefined || mark >= attemptRate + countedRate) return this.moveSomeone();
    const node = counted.classes.pick(mark - attemptRate);
    const to = node < 0 ? 0 : counted.destination(node, time);
    if (to === 0) return;
    this.change(node, to, time);
    this.population.notePeak(to, time);
  }

  private attempt(node: number, time: number): void {
    if (node < 0) return;
    const { attempts, space, classes, generator } = this;
    const { ceilings } = this.window;
    const state = this.population.states[node];
    // Each node of a degree class tries as many links as the largest has, and some of them are missing.
    const links = classes.links[this.actors.pickedClass - state * classes.links.length];
    let { mark } = this.actors;
    let i = this.firstAttempt[state];
    for (const last = this.firstAttempt[state + 1] - 1; i < last; i++) {
      const rate = attempts[i].kind === 'link' ? ceilings[i] * links : ceilings[i];
      if (mark < rate) break;
      mark -= rate;
    }
    const { kind, from, to, timed } = attempts[i];
    if (kind === 'swap') return this.exchange(node, this.partners.choose(node));
    let target = node;
    if (kind === 'link') {
      const first = space.firstLink(node);
      const degree = space.endLink(node) - first;
      const link =
        first + (degree > 0 ? generator.below(classes.hasWeights ? degree : links | 0) : 0);
      if (link >= first + degree) return;
      target = space.baseOf(node) + space.targets[link];
      if (this.look(target) !== from) return;
      if (classes.hasWeights && generator.uniform() >= classes.chanceOf(node, link)) return;
    }
    if (timed !== undefined && !this.passesThinning(i, time)) return;
    this.change(target, to, time);
    this.population.notePeak(to, time);
  }

  private passesThinning(i: number, time: number): boolean {
    const mark = this.generator.uniform() * this.window.ceilings[i];
    return mark < this.window.floors[i] || mark < this.windows.rateOf(i, time);
  }

  /** Picks any node. Its individual, if it has one, moves to one of its empty neighbours. */
  private moveSomeone(): void {
    const { space, generator } = this;
    const node = generator.below(space.nodes);
    if (this.moveRate === 0 || this.look(node) === EMPTY) return;
    const base = space.baseOf(node);
    let chosen = -1;
    for (
      let link = space.firstLink(node), end = space.endLink(node), empties = 0;
      link < end;
      link++
    ) {
      const target = base + space.targets[link];
      if (this.look(target) !== EMPTY || space.inwardWeight(link) === 0) continue;
      if (++empties === 1 || generator.below(empties) === 0) chosen = target;
    }
    this.exchange(node, chosen);
  }

  private look(node: number): number {
    const { population, counted } = this;
    return population.states[node] || (counted ?? population).reveal(node);
  }

  private listActor(node: number, state: number): void {
    const { firstAttempt, classes } = this;
    const degreeClass = classes.byNode === undefined ? 0 : classes.byNode[node];
    const acts = firstAttempt[state] < firstAttempt[state + 1];
    this.actors.assign(node, acts ? state * classes.sizes.length + degreeClass : 0);
  }

  private change(node: number, to: number, time: number): void {
    const { population } = this;
    const from = population.states[node];
    population.states[node] = to;
    population.count(node, from, to, time);
    this.listActor(node, to);
    this.timers?.set(node, this.delays.draw(to), time);
    this.counted?.update(node, from, to);
    if (this.hasMovement && population.counts[from] === 0)
      this.isOver = !this.setting.rates.canFlow(population.totals);
  }

  /** Swaps what two nodes hold. `b` is −1 if there is no second node. */
  private exchange(a: number, b: number): void {
    if (b < 0) return;
    const { population, counted } = this;
    const { states } = population;
    const first = states[a];
    const second = this.look(b);
    this.timers?.exchange(a, b);
    if (first === second) return;
    // One node after the other, so that the counts always belong to the states.
    states[a] = second;
    this.listActor(a, second);
    counted?.update(a, first, second);
    states[b] = first;
    this.listActor(b, first);
    counted?.update(b, second, first);
    population.countEvent();
    if (population.isInfected[first] === 1) population.onInfected?.(b);
  }
}
