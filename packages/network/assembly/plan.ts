// The plan says how many places each degree class has: its infected nodes, and some empty places to grow
// into. That fixes the total rate R = Σ places·rate, and which class a random number falls in.
//
// Any plan that has a place for every infected node is exact, because empty places only add null steps.
// A new plan is made after a set number of steps, or as soon as a class has outgrown its places.
import { counts, lastValueOf, List } from './infected';
import { CLASS_BOUNDARIES, MOST_CLASSES, PLACE_COUNTS, STEPS_LEFT } from './layout';

/** The most steps before the places are fitted to the epidemic again. */
const LONGEST_PLAN: i32 = 2048;

/** A class gets one more empty place if that adds less than this share of null steps. */
const CHEAP_SHARE: f64 = 0.04;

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
  classIndicesOf(values: v128): v128 {
    // A comparison gives −1 where it holds. The last class's range ends with the last value.
    const low = i32x4.add(i32x4.add(isPast(values, 0), isPast(values, 1)), isPast(values, 2));
    const middle = i32x4.add(isPast(values, 3), isPast(values, 4));
    const high = i32x4.add(isPast(values, 5), isPast(values, 6));
    return i32x4.neg(i32x4.add(i32x4.add(low, middle), high));
  }
}

// @inline
function isPast(values: v128, classIndex: i32): v128 {
  return i32x4.gt_s(values, v128.load(16 * classIndex, CLASS_BOUNDARIES));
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
  plan.stepsLeft = min(LONGEST_PLAN, 16 + 2 * counts.infected);
  const cheapRate = CHEAP_SHARE * f64(counts.infected) * List.at(0).rates.total;
  for (let index = 0; index < counts.classes; index++) {
    const list = List.at(index);
    const infected = list.infectedCount;
    // While a plan holds, a list's length wanders by about the root of the steps that change it.
    const wandering = i32(0.8 * sqrt(f32(min(infected, LONGEST_PLAN))) + 0.5);
    const empty = wandering + i32(list.rates.total < cheapRate);
    plan.setPlaces(index, min(list.nodeCount, infected + empty));
  }
  applyPlan();
}

/** Gives each class a range of the values of 31 random bits, in proportion to places·rate. */
export function applyPlan(): void {
  const classes = counts.classes;
  let totalRate: f64 = 0;
  for (let index = 0; index < classes; index++)
    totalRate += f64(plan.placesIn(index)) * List.at(index).rates.total;
  const time = 1 / totalRate;
  meanStepTime = time;
  let rateSoFar: f64 = 0;
  for (let index = 0; index < classes; index++) {
    const list = List.at(index);
    const places = plan.placesIn(index);
    rateSoFar += f64(places) * list.rates.total;
    v128.store(16 * index, i32x4.splat(lastValueOf(rateSoFar * time)), CLASS_BOUNDARIES);
    list.choices.places = places;
    list.firstUnplanned = list.choices.firstPlace.plus(places);
  }
  for (let index = classes; index < MOST_CLASSES; index++)
    v128.store(16 * index, i32x4.splat(lastValueOf(1)), CLASS_BOUNDARIES);
}
