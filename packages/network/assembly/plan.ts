// The plan says how many places each degree class has: its infected nodes, and some empty places to grow
// into. That fixes the total rate R = Σ places·rate, and which class a random number falls in.
//
// Any plan that has a place for every infected node is exact, because empty places only add null steps.
// A new plan is made after a set number of steps, or as soon as a class has outgrown its places.
import { counts, DegreeClass } from './infected';
import { CLASS_BOUNDARIES, PLACE_COUNTS, STEPS_LEFT } from './layout';

/** Steps are drawn in fours, one for each lane of a vector. */
export const SHORTEST_BATCH: i32 = 4;

/** The most steps before the places are fitted to the epidemic again. */
const LONGEST_PLAN: i32 = 1024;

/** A class is chosen by 31 random bits, which have this many values. */
const RANDOM_VALUES: f64 = 2147483648;

/** Each class's share of the values is rounded up. This many are kept back, so that all shares fit. */
const SPARE_VALUES: f64 = 64;

/** A snapshot keeps the steps left and each class's places. `applyPlan` derives the rest. */
@unmanaged
class Plan {
  /** At 0, the next batch starts with a new plan. */
  stepsLeft: i32;

  @inline
  placesIn(classIndex: i32): i32 {
    return load<i32>(4 * classIndex, PLACE_COUNTS);
  }

  @inline
  setPlaces(classIndex: i32, places: i32): void {
    store<i32>(4 * classIndex, places, PLACE_COUNTS);
  }

  /** The class index of each of four random values: the number of ranges that end below it. */
  @inline
  classIndicesOf(values: v128, classes: i32): v128 {
    let indices = i32x4.splat(0);
    // A comparison gives −1 where it holds, so subtracting it counts.
    for (let at = 16; at < 16 * classes; at += 16)
      indices = i32x4.sub(indices, i32x4.gt_s(values, v128.load(at, CLASS_BOUNDARIES)));
    return indices;
  }
}

export const plan: Plan = changetype<Plan>(STEPS_LEFT);

let meanStepTime: f64 = 0;

/**
 * The time that a step takes, 1/R. It is the mean of the exponential waiting time, not a sample of it.
 * That leaves every average over time and every mean waiting time as it is, with less noise.
 */
export function stepTime(): f64 {
  return meanStepTime;
}

/** Gives each class enough empty places that it seldom fills them before the plan ends. */
export function makePlan(): void {
  plan.stepsLeft = min(LONGEST_PLAN, (2 * SHORTEST_BATCH + (counts.infected >> 1)) & ~3);
  for (let index = 0; index < counts.classes; index++) {
    const degreeClass = DegreeClass.at(index);
    const infected = degreeClass.infectedCount;
    // A quarter more for a short list, and 16 places and about 1% more for a long one.
    const empty = min((infected + 3) >> 2, 16 + (infected >> 7));
    plan.setPlaces(index, min(degreeClass.nodeCount, infected + empty));
  }
  applyPlan();
}

/**
 * Gives each class a range of the random values, in proportion to places·rate. The values that rounding
 * adds to a range, and those that are left over, give null steps. So the rounding changes no rate.
 */
export function applyPlan(): void {
  const classes = counts.classes;
  let totalRate: f64 = 0;
  for (let index = 0; index < classes; index++)
    totalRate += f64(plan.placesIn(index)) * DegreeClass.at(index).rate;
  const valuesPerRate = (RANDOM_VALUES - SPARE_VALUES) / totalRate;
  const rateWithNullSteps = RANDOM_VALUES / valuesPerRate;
  meanStepTime = valuesPerRate / RANDOM_VALUES;
  for (let index = 0, firstValue = 0; index < classes; index++) {
    const degreeClass = DegreeClass.at(index);
    const places = plan.placesIn(index);
    v128.store(16 * index, i32x4.splat(firstValue - 1), CLASS_BOUNDARIES);
    degreeClass.firstUniform = 1 + f64(firstValue) / RANDOM_VALUES;
    degreeClass.placesPerUniform = rateWithNullSteps * degreeClass.healShare;
    degreeClass.firstUnplanned = degreeClass.firstPlace.plus(places);
    firstValue += i32(f64(places) * degreeClass.rate * valuesPerRate) + 1;
  }
}
