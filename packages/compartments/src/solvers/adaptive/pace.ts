// Watches how fast an adaptive solver gets on, and finds out why it crawls.
import { Bounds, type System } from '@episweep/language';
import { isStepwise } from '../../timing/time-dependence.js';
import type { Equations } from '../equations.js';
import type { Settings } from '../settings.js';
import type { Step } from '../step.js';
import { Jacobian } from './jacobian.js';

/** The most steps of a run, beyond those that dt and the stops ask for. */
export const MOST_STEPS: number = 5_000_000;

/** The pace is measured over this many steps, which take some milliseconds. */
const STEPS_PER_CHECK: number = 10_000;

/** A stiff system is left to the implicit method if it has more steps ahead than this, which take about a second. */
const MOST_STIFF_STEPS: number = 1_000_000;

/** A system is stiff if a stock decays by this many e-foldings in a step. For accuracy alone, steps are far shorter. */
const STIFF_DECAY: number = 0.3;

/** The first few steps that cannot be made short enough are checked for stiffness. */
const FORCED_STEPS_CHECKED: number = 8;

/** A rate chatters if, at this many checks in a row, one of its tests is within some steps of changing. */
const CHECKS_AT_JUMP: number = 20;
const STEPS_FROM_JUMP: number = 30;

/** The tests, floors and tables in the rates that jump when a stock passes some value. */
export function stockJumpsOf(system: System): number[] {
  const { instructions } = system.calculation;
  return system.calculation
    .needed(system.rates)
    .filter((i) => instructions[i].onStocks && isStepwise(system, instructions[i]));
}

export class Pace {
  /** Whether a stock has been seen to decay too fast for explicit steps. */
  isStiff: boolean = false;
  /** The time at which a rate was found to switch back and forth without end. */
  chattersAt: number | undefined;
  private stepsLeft: number;
  private untilCheck: number = STEPS_PER_CHECK;
  private checkedAt: number = 0;
  private checksAtJump: number = 0;
  private atJumpSince: number = 0;
  private forcedSteps: number = 0;

  /** With `stopsIfStiff`, a run ends as soon as it is seen to be stiff and far from its end. */
  constructor(
    private readonly equations: Equations,
    private readonly settings: Pick<Settings, 'dt' | 'duration'>,
    private readonly stopsIfStiff: boolean = false,
  ) {
    this.stepsLeft = MOST_STEPS + settings.duration / settings.dt;
  }

  /** Allows for a step that ends at a stop, a row or an event. */
  addStop(): void {
    this.stepsLeft++;
    this.untilCheck++;
  }

  /** Counts an attempt at this step, and returns whether the run should go on. */
  allows(step: Step): boolean {
    return this.stepsLeft-- >= 0 && (--this.untilCheck > 0 || this.check(step));
  }

  /** Notes a step that was too long for its tolerance, and could not be made shorter. */
  addForcedStep(step: Step): void {
    if (this.stopsIfStiff && this.forcedSteps++ < FORCED_STEPS_CHECKED)
      this.isStiff ||= this.decaysWithin(step.h, step);
  }

  private check(step: Step): boolean {
    const { dt, duration } = this.settings;
    const meanLength = (step.t - this.checkedAt) / STEPS_PER_CHECK;
    const stepsAhead = (duration - step.t) * (1 / meanLength - 1 / dt);
    this.checkedAt = step.t;
    this.untilCheck = STEPS_PER_CHECK;
    if (this.stopsIfStiff && stepsAhead > MOST_STIFF_STEPS && this.decaysWithin(meanLength, step)) {
      this.isStiff = true;
      return false;
    }
    const isStuck = stepsAhead > this.stepsLeft && this.isNearJump(meanLength, step);
    this.checksAtJump = isStuck ? this.checksAtJump + 1 : 0;
    if (this.checksAtJump === 1) this.atJumpSince = step.t;
    if (this.checksAtJump < CHECKS_AT_JUMP) return true;
    this.chattersAt = this.atJumpSince;
    return false;
  }

  private decaysWithin(length: number, step: Step): boolean {
    const jacobian = new Jacobian(this.equations);
    jacobian.compute(step.start, step.timeAt(0));
    return jacobian.decayRates.some((rate) => rate * length > STIFF_DECAY);
  }

  /** Whether a test, a floor or a table in a rate could jump if the stocks moved for a few steps of this length. */
  private isNearJump(length: number, step: Step): boolean {
    const { system, parameters, stocks, rates, evaluate } = this.equations;
    const bounds = new Bounds(system, true);
    bounds.fixParameters(parameters);
    stocks.set(step.start);
    evaluate(step.timeAt(0));
    // A stock may be almost at rest on one side of the jump, so its reach is taken from its flows.
    const reaches = stocks.map(() => 0);
    system.definition.flows.forEach(({ from, to }, flow) => {
      for (const stock of [from, to])
        if (stock >= 0) reaches[stock] += STEPS_FROM_JUMP * length * Math.abs(rates[flow]);
    });
    system.stocks.forEach((instruction, i) => {
      const reach = Math.max(reaches[i], STEPS_FROM_JUMP * Math.abs(step.end[i] - stocks[i]));
      bounds.low[instruction] = stocks[i] - reach;
      bounds.high[instruction] = stocks[i] + reach;
    });
    const needed = system.calculation.needed(system.rates);
    bounds.compute(needed, step.t, step.t + STEPS_FROM_JUMP * length);
    return stockJumpsOf(system).some((i) => bounds.low[i] < bounds.high[i]);
  }
}
