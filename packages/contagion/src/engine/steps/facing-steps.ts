// The engine for linear rules in steps on a shared crowd, by the shortcut of facing.ts. Its owner draws
// the facings, advances each epidemic by one step, and then moves the crowd.
//
// Most loops have no branch that depends on chance. They write every candidate to a list, and advance
// the list's end by 0 or 1.
import { Epidemic, type Setting } from '../epidemic.js';
import { FIRST, UNSEEN } from '../population.js';
import { doubled } from '../workspace.js';
import type { Crowd } from './crowd.js';
import type { FacingRules, Facings } from './facing.js';

export class FacingSteps extends Epidemic {
  /** The active individuals, and the state of each. */
  private active: Int32Array = new Int32Array(16);
  private activeStates: Uint8Array = new Uint8Array(16);
  private activeCount: number = 0;

  constructor(
    setting: Setting,
    states: Uint8Array,
    private readonly crowd: Crowd,
    private readonly facings: Facings,
    private readonly rules: FacingRules,
  ) {
    super(setting, { states });
  }

  /** `until` must be one step after the clock. */
  advance(until: number): void {
    const earlier = this.activeCount;
    this.clock = until;
    this.changeExposed(this.findExposed());
    this.changeActive(earlier);
  }

  override nodeOf(individual: number): number {
    return this.crowd.nodeOf(individual);
  }

  visitInfected(visit: (node: number) => void): void {
    const { isInfected } = this.population;
    for (let i = 0; i < this.activeCount; i++)
      if (isInfected[this.activeStates[i]] === 1) visit(this.crowd.nodeOf(this.active[i]));
  }

  protected enlist(): void {
    const { states, seen, seenCount } = this.population;
    for (let i = 0; i < seenCount; i++) this.append(seen[i], states[seen[i]]);
  }

  protected unlist(): void {
    this.activeCount = 0;
  }

  /** Lists those who face an active individual that can change them, and returns their number. */
  private findExposed(): number {
    const { active, activeStates, activeCount } = this;
    const { first, next } = this.facings;
    const { exposed, faced, hasFlows, states: stateCount } = this.rules;
    const { states } = this.population;
    let count = 0;
    for (let i = 0; i < activeCount; i++) {
      const entry = first[active[i] + 1];
      exposed[count] = entry;
      faced[count] = activeStates[i];
      count += -entry >>> 31;
    }
    // Each faces one neighbour only, so nobody is on this list twice.
    for (let i = 0; i < count; i++) {
      const entry = next[exposed[i]];
      exposed[count] = entry;
      faced[count] = faced[i];
      count += -entry >>> 31;
    }
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const individual = exposed[i] - 1;
      const state = faced[i];
      exposed[kept] = individual;
      faced[kept] = state;
      kept += hasFlows[states[individual] * stateCount + state];
    }
    return kept;
  }

  private changeExposed(count: number): void {
    const { population, rules } = this;
    const { exposed, faced, thresholds } = rules;
    const { states } = population;
    const { generator } = this.setting;
    for (let i = 0; i < count; i++) {
      const individual = exposed[i];
      const from = states[individual];
      const index = from * rules.states + faced[i];
      const bits = generator.int32() >>> 1;
      if (bits > thresholds[index]) continue;
      const to = rules.destination(index, bits);
      if (from === UNSEEN) population.noteSeen(individual);
      states[individual] = to;
      population.count(individual, from || FIRST, to, this.clock);
      this.append(individual, to);
    }
  }

  /** Takes the flows that need no neighbour, for the first `count` of the active. */
  private changeActive(count: number): void {
    const { population, rules, active, activeStates } = this;
    const { thresholds, states: stateCount } = rules;
    const { generator } = this.setting;
    let end = this.activeCount;
    // Going backwards, the one that fills a gap has had its turn, or is new.
    for (let i = count - 1; i >= 0; i--) {
      const from = activeStates[i];
      const bits = generator.int32() >>> 1;
      if (bits > thresholds[from * stateCount]) continue;
      const to = rules.destination(from * stateCount, bits);
      population.states[active[i]] = activeStates[i] = to;
      population.count(active[i], from, to, this.clock);
      if (rules.isActive[to] === 1) continue;
      active[i] = active[--end];
      activeStates[i] = activeStates[end];
    }
    this.activeCount = end;
  }

  private append(individual: number, state: number): void {
    if (this.activeCount === this.active.length) {
      this.active = doubled(this.active);
      this.activeStates = doubled(this.activeStates);
    }
    this.active[this.activeCount] = individual;
    this.activeStates[this.activeCount] = state;
    this.activeCount += this.rules.isActive[state];
  }
}
