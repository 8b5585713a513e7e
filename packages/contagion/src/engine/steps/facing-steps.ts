// One outbreak of a linear rule in steps on a lattice, by the shortcut of facing.ts.
//
// Hundreds may run side by side, so each keeps only a bit for each individual, and a list of the active. Most
// loops have no branch that depends on chance: they write every candidate to a list, and advance the
// list's end by 0 or 1.
import type { Xoshiro } from '@episweep/model';
import { FIRST } from '../population.js';
import { type FacingRules, STATE_BITS, STATE_MASK } from './facing.js';
import type { Ground } from './grounds.js';

export class FacingSteps {
  infected: number = 0;
  readonly hasCapped: boolean = false;
  /** Told of the node of each individual that leaves the first stock for an infected one. */
  onInfected: ((node: number) => void) | undefined;
  /** Each entry is an active individual, shifted up, and its state. */
  private active: Int32Array = new Int32Array(64);
  private activeCount: number = 0;
  private steps: number = 0;

  /** `hasLeft` must be all zeros at each start. It gets a bit for each individual who is not in the first stock. */
  constructor(
    private readonly rules: FacingRules,
    private readonly ground: Ground,
    private readonly generator: Xoshiro,
    private readonly hasLeft: Int32Array,
  ) {}

  /** Starts at t = 0 with one infected individual, in this state. */
  start(origin: number, state: number): void {
    this.active[0] = (origin << STATE_BITS) | state;
    this.hasLeft[origin >> 5] = 1 << origin;
    this.infected = this.activeCount = 1;
    this.steps = 0;
  }

  /** Runs on to the time `until`. On a crowd, that must be one step further. */
  advance(until: number): void {
    const last = Math.round(until / this.rules.dt);
    for (; this.steps < last && this.infected > 0; this.steps++) this.step();
  }

  visitInfected(visit: (node: number) => void): void {
    const { active, ground, rules } = this;
    for (let i = 0; i < this.activeCount; i++)
      if (rules.isInfected[active[i] & STATE_MASK] === 1)
        visit(ground.nodeOf(active[i] >> STATE_BITS));
  }

  private step(): void {
    const { rules, ground, onInfected } = this;
    const { exposed, isInfected } = rules;
    const changed = this.changeExposed(
      ground.listExposed(this.active, this.activeCount, rules, this.hasLeft),
    );
    this.changeActive();
    if (this.activeCount + changed > this.active.length) {
      const larger = new Int32Array(2 * (this.activeCount + changed));
      larger.set(this.active);
      this.active = larger;
    }
    for (let i = 0; i < changed; i++) {
      const state = exposed[i] & STATE_MASK;
      if (!ground.holds(exposed[i] >> STATE_BITS)) continue;
      this.active[this.activeCount] = exposed[i];
      this.activeCount += rules.isActive[state];
      this.infected += isInfected[state];
      if (isInfected[state] === 1) onInfected?.(ground.nodeOf(exposed[i] >> STATE_BITS));
    }
  }

  /** Keeps those of the exposed that change, each with its new state, and returns their number. */
  private changeExposed(count: number): number {
    const { hasLeft, generator } = this;
    const { exposed, byFaced } = this.rules;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const individual = exposed[i] >> STATE_BITS;
      const state = byFaced.outcome(exposed[i] & STATE_MASK, generator.int32() >>> 1);
      const changes = (FIRST - state) >>> 31;
      hasLeft[individual >> 5] |= changes << individual;
      exposed[kept] = (individual << STATE_BITS) | state;
      kept += changes;
    }
    return kept;
  }

  /** Takes the flows that need no neighbour. */
  private changeActive(): void {
    const { active, activeCount, hasLeft, generator } = this;
    const { byOwn, isActive, isInfected, returns } = this.rules;
    let kept = 0;
    let infected = 0;
    for (let i = 0; i < activeCount; i++) {
      const individual = active[i] >> STATE_BITS;
      const state = byOwn.outcome(active[i] & STATE_MASK, generator.int32() >>> 1);
      if (returns) hasLeft[individual >> 5] ^= ((state - FIRST - 1) >>> 31) << individual;
      active[kept] = (individual << STATE_BITS) | state;
      kept += isActive[state];
      infected += isInfected[state];
    }
    this.activeCount = kept;
    this.infected = infected;
  }
}
