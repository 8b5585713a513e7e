// The engine for any definition in steps. A step decides every flow from the state before it. Then
// the individuals move to empty nodes, all at once, and then the infected swap, in a random order.
//
// Only the active individuals (step-rules.ts) and their neighbours are looked at. The population is
// indexed by individual, which is the node unless there is a crowd.
import { roundDecimal } from '@episweep/language';
import type { Xoshiro } from '@episweep/model';
import type { Space } from '@episweep/space';
import { PROBABILITY_SLACK } from '../../rules/checks.js';
import { hasMobility, hasMovement } from '../../settings.js';
import { type Configuration, Epidemic, type Setting, type Timer } from '../epidemic.js';
import { Partners } from '../partners.js';
import { EMPTY } from '../population.js';
import { doubled } from '../workspace.js';
import { Crowd } from '../crowd.js';
import {
  ACTIVE,
  COUNTS_NEIGHBOURS,
  HAS_RATES,
  RESTLESS,
  SOURCE,
  StepRules,
  TARGET,
} from './step-rules.js';

/** For an epidemic that is one of many on a crowd, whose owner moves it. */
export interface Shared {
  readonly crowd: Crowd;
  readonly rules: StepRules;
  readonly states: Uint8Array;
}

export class Steps extends Epidemic {
  private readonly space: Space;
  private readonly generator: Xoshiro;
  private readonly dt: number;
  private readonly rules: StepRules;
  private readonly crowd: Crowd | undefined;
  /** The crowd, if this epidemic moves it. */
  private readonly ownCrowd: Crowd | undefined;
  private readonly partners: Partners;
  private readonly hasDelays: boolean;
  private step: number = 0;
  /** The active individuals. For each: the state that it enters in this step, and its delay's last step and state. */
  private active: Int32Array = new Int32Array(0);
  private next: Uint8Array = new Uint8Array(0);
  private dueSteps: Float64Array = new Float64Array(0);
  private dueStates: Uint8Array = new Uint8Array(0);
  private activeCount: number = 0;
  /** While a configuration is captured: each active individual's place in the list. */
  private places: Map<number, number> | undefined;

  constructor(setting: Setting, shared?: Shared) {
    const { rates, space, generator, workspace } = setting;
    super(setting, {
      states: shared?.states ?? workspace.get('states', () => new Uint8Array(space.nodes)),
    });
    [this.space, this.generator, this.dt] = [space, generator, rates.point.dt];
    this.rules = shared?.rules ?? new StepRules(setting);
    this.ownCrowd = !shared && hasMovement(rates.point) ? new Crowd(space, workspace) : undefined;
    this.crowd = shared?.crowd ?? this.ownCrowd;
    this.partners = new Partners(space, rates.point, generator);
    this.hasDelays = rates.delays.length > 0;
  }

  advance(until: number): void {
    const { population, setting, dt, ownCrowd } = this;
    const last = Math.floor((until / dt) * (1 + 1e-12));
    while (this.step < last && this.activeCount > 0) {
      if (ownCrowd && !setting.rates.canFlow(population.totals)) break;
      const time = roundDecimal((this.step + 1) * dt);
      const exposedCount = this.expose();
      this.decide(exposedCount);
      this.step++;
      this.apply(time);
      if (ownCrowd) this.move(ownCrowd);
      if (setting.stopsAtExtinction && population.infected === 0) {
        this.clock = time;
        return;
      }
    }
    this.step = last;
    population.sumUntil((this.clock = until));
  }

  override nodeOf(individual: number): number {
    return this.crowd === undefined ? individual : this.crowd.nodeOf(individual);
  }

  visitInfected(visit: (node: number) => void): void {
    const { states, isInfected } = this.population;
    for (let i = 0; i < this.activeCount; i++)
      if (isInfected[states[this.active[i]]] === 1) visit(this.nodeOf(this.active[i]));
  }

  override capture(): Configuration {
    const active = this.active.subarray(0, this.hasDelays ? this.activeCount : 0);
    this.places = new Map(Array.from(active, (individual, place) => [individual, place]));
    const configuration = super.capture();
    this.places = undefined;
    return configuration;
  }

  protected override readTimer(individual: number, timer: Timer): void {
    const place = this.places?.get(individual);
    timer.to = place === undefined ? 0 : this.dueStates[place];
    timer.wait =
      place === undefined || timer.to === 0 ? 0 : (this.dueSteps[place] - this.step) * this.dt;
  }

  protected enlist(timerOf: (i: number) => Timer | undefined): void {
    const { population, ownCrowd, rules } = this;
    this.step = Math.floor((this.clock / this.dt) * (1 + 1e-12));
    const placed = population.seenCount;
    if (ownCrowd && hasMobility(this.setting.rates.point)) {
      population.revealAll();
      for (let node = 0; node < this.space.nodes; node++)
        ownCrowd.vacant[node] = Number(population.states[node] === EMPTY);
    }
    for (let i = 0; i < placed; i++) {
      const state = population.states[population.seen[i]];
      // On a shared crowd, an empty place is in the first stock too.
      const isEmpty = this.crowd?.vacant[this.nodeOf(population.seen[i])] === 1;
      if (isEmpty || (rules.roles[state] & ACTIVE) === 0) continue;
      this.append(population.seen[i], 0);
      this.setTimer(this.activeCount - 1, timerOf(i) ?? rules.delays.draw(state));
    }
  }

  protected unlist(): void {
    const { seen, seenCount } = this.population;
    this.activeCount = 0;
    if (this.ownCrowd) for (let i = 0; i < seenCount; i++) this.ownCrowd.sendHome(seen[i]);
  }

  /** Counts a hit on each target that is next to a source, and returns the number of those targets. */
  private expose(): number {
    const { space, population, crowd, active, activeCount } = this;
    const { roles, hits, exposed } = this.rules;
    const { states } = population;
    const { targets } = space;
    let count = 0;
    for (let i = 0; i < activeCount; i++) {
      if ((roles[states[active[i]]] & SOURCE) === 0) continue;
      const node = this.nodeOf(active[i]);
      const base = space.baseOf(node);
      for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++) {
        let other = base + targets[link];
        // Whether the neighbour is hit cannot be foreseen, so it is reckoned without a branch.
        let isHit = 1;
        if (crowd !== undefined) {
          isHit = crowd.vacant[other] ^ 1;
          other ^= crowd.occupants[other];
        }
        isHit &= (roles[states[other]] & TARGET) >> 2;
        const earlier = hits[other];
        hits[other] = earlier + isHit;
        exposed[count] = other;
        count += isHit & +(earlier === 0);
      }
    }
    return count;
  }

  /** Decides what the active and the exposed become. Those of the exposed that change join the list. */
  private decide(exposedCount: number): void {
    const { population, active, next, activeCount, hasDelays } = this;
    const { roles, hits, exposed } = this.rules;
    for (let i = 0; i < activeCount; i++) {
      const individual = active[i];
      const state = population.states[individual];
      const mayLeave =
        (roles[state] & HAS_RATES) > 0 && ((roles[state] & RESTLESS) > 0 || hits[individual] > 0);
      next[i] = mayLeave ? this.draw(individual, state) : 0;
      // A delay runs out at the end of the step, so a flow during the step comes first.
      if (hasDelays && next[i] === 0 && this.dueSteps[i] === this.step + 1)
        next[i] = this.dueStates[i];
      hits[individual] = 0;
    }
    for (let i = 0; i < exposedCount; i++) {
      const individual = exposed[i];
      if (hits[individual] === 0) continue;
      const state = population.look(individual);
      const to = state === EMPTY ? 0 : this.draw(individual, state);
      hits[individual] = 0;
      if (to !== 0) this.append(individual, to);
    }
  }

  /** The state that an individual's rates take it to in this step, or 0. */
  private draw(individual: number, state: number): number {
    const { limits, roles, hits } = this.rules;
    const bits = this.generator.int32() >>> 1;
    if (limits !== undefined && bits > limits[hits[individual] * roles.length + state]) return 0;
    return this.drawByRates(individual, state, bits);
  }

  /** `bits` are the first 31 of a uniform number. */
  private drawByRates(individual: number, state: number, bits: number): number {
    const { table, roles, hits, limits, needsOnlySources } = this.rules;
    const node = this.nodeOf(individual);
    if (needsOnlySources) table.counts[0] = hits[individual];
    else this.countNeighbours(node, (roles[state] & COUNTS_NEIGHBOURS) > 0);
    const key = table.keyOf(node);
    const rate = table.totalRate(state, node, key, this.step * this.dt);
    const chance = rate * this.dt;
    const limit = Math.min(0x7fffffff, Math.floor(chance * 0x80000000));
    if (limits !== undefined) limits[hits[individual] * roles.length + state] = limit;
    if (bits > limit) return 0;
    const uniform = (bits + (this.generator.int32() >>> 10) / 0x400000) / 0x80000000;
    if (uniform >= chance) return 0;
    if (chance > 1 + PROBABILITY_SLACK) this.hasCapped = true;
    // Probabilities that add up to more than 1 are scaled down together.
    return table.destination(state, key, (uniform * rate) / Math.min(1, chance));
  }

  private countNeighbours(node: number, isNeeded: boolean): void {
    const { space, crowd, population } = this;
    const { counts, slotOf } = this.rules.table;
    for (let slot = 0; slot < counts.length; slot++) counts[slot] = 0;
    if (!isNeeded) return;
    const base = space.baseOf(node);
    for (let link = space.firstLink(node), end = space.endLink(node); link < end; link++) {
      const target = base + space.targets[link];
      if (crowd !== undefined && crowd.vacant[target] === 1) continue;
      const slot =
        slotOf[population.look(crowd === undefined ? target : crowd.individualOn(target))];
      if (slot >= 0) counts[slot] += space.inwardWeight(link);
    }
  }

  /** Makes the changes that were decided, and keeps the active in the list. */
  private apply(time: number): void {
    const { population, active, next, activeCount, dueSteps, dueStates, hasDelays } = this;
    const { roles, delays } = this.rules;
    const { states } = population;
    let kept = 0;
    for (let i = 0; i < activeCount; i++) {
      const individual = active[i];
      const to = next[i];
      if (to !== 0) {
        population.count(individual, states[individual], to, time);
        states[individual] = to;
        if ((roles[to] & ACTIVE) === 0) continue;
        if (hasDelays) this.setTimer(i, delays.draw(to));
      }
      if (hasDelays) {
        dueSteps[kept] = dueSteps[i];
        dueStates[kept] = dueStates[i];
      }
      active[kept++] = individual;
    }
    this.activeCount = kept;
    population.notePeaks(time);
  }

  private move(crowd: Crowd): void {
    const { population, generator, active, activeCount, dt } = this;
    const { point } = this.setting.rates;
    if (hasMobility(point)) crowd.move(point.mobility * dt, generator);
    if (point.d === 0) return;
    const swappers = this.rules.exposed;
    let count = 0;
    for (let i = 0; i < activeCount; i++) {
      const isInfected = population.isInfected[population.states[active[i]]] === 1;
      if (!isInfected || generator.uniform() >= point.d * dt) continue;
      // Shuffles the list as it is filled.
      const place = generator.below(count + 1);
      swappers[count++] = swappers[place];
      swappers[place] = active[i];
    }
    for (let i = 0; i < count; i++) {
      const node = crowd.nodeOf(swappers[i]);
      const partner = this.partners.choose(node);
      if (partner < 0) continue;
      if (population.look(crowd.individualOn(partner)) !== population.states[swappers[i]])
        population.countEvent();
      crowd.exchange(node, partner);
    }
  }

  private append(individual: number, to: number): void {
    if (this.activeCount === this.active.length) {
      this.active = doubled(this.active);
      this.next = doubled(this.next);
      if (this.hasDelays)
        [this.dueSteps, this.dueStates] = [doubled(this.dueSteps), doubled(this.dueStates)];
    }
    this.active[this.activeCount] = individual;
    this.next[this.activeCount++] = to;
  }

  /** A delay ends with the first step that reaches it. */
  private setTimer(place: number, { to, wait }: Timer): void {
    if (!this.hasDelays) return;
    const steps = Math.max(1, Math.ceil((wait / this.dt) * (1 - 1e-12)));
    this.dueSteps[place] = to === 0 ? 0 : this.step + steps;
    this.dueStates[place] = to;
  }
}
