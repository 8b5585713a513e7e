// How strongly the values in two columns say that they are the two ends of links. Each clue is the
// logarithm of a rough likelihood ratio against two unrelated columns, so clues add up, 0 says nothing,
// and 5 is about 150 to 1.
import { type Column, countLoops, numbersOf, countSharedValues } from './column.js';

/** No clue counts for more, so two pairs that both have strong evidence are a tie whatever their sizes. */
const STRONGEST_CLUE: number = 12;

/** Against a pair with loops, and one that is listed again. Real networks have both, but most have neither. */
const [FOR_LOOPS, FOR_REPEATS] = [-3, -1];

/** Against a pair of which only one is written as 2.0. */
const FOR_UNLIKE_SPELLING: number = -4;

/** For two columns whose numbers follow on one another, as a hub and its leaves or two kinds of nodes do. */
const FOR_TWO_SIDES: number = 3;

export interface Evidence {
  /** From the clues that a time or a row's number cannot imitate. */
  readonly firm: number;
  /** From all clues. */
  readonly total: number;
  readonly hasLoops: boolean;
  /** Some pair of values comes twice. */
  readonly hasRepeats: boolean;
}

export function evidenceFor(a: Column, b: Column): Evidence {
  const shared = countSharedValues(a, b);
  const areNumbers = a.kind === 'whole' && b.kind === 'whole';
  const pool = areNumbers ? sharedNumbersClue(a, b, shared) : sharedNamesClue(a, b, shared);
  const [loopCount, repeatCount] = [countLoops(a, b), countRepeats(a, b)];
  const loops = loopClue(a, b, loopCount);
  const spelling = a.hasPoints === b.hasPoints ? 0 : FOR_UNLIKE_SPELLING;
  const firm = Math.min(STRONGEST_CLUE, pool) + loops + spelling;
  // Two columns of unlike ranges are in order for no deeper reason.
  const isAlike = 4 * shared >= Math.max(a.counts.size, b.counts.size);
  const order = isAlike && loopCount === 0 ? Math.max(0, orderClue(a, b) - loops) : 0;
  const [hasLoops, hasRepeats] = [loopCount > 0, repeatCount > 0];
  // Of two pairs with the strongest evidence, one without loops and repeats still comes first.
  const most = STRONGEST_CLUE - Number(hasLoops) - Number(hasRepeats);
  const total = Math.min(most, firm + order + repeatClue(a, b, repeatCount));
  return { firm: Math.min(STRONGEST_CLUE, firm), total, hasLoops, hasRepeats };
}

/** Unrelated columns of words hardly ever share one. */
function sharedNamesClue(a: Column, b: Column, shared: number): number {
  if (shared === 0) return a.kind === b.kind ? -2 : -4;
  return Math.min(
    4 * shared,
    (2 * STRONGEST_CLUE * shared) / Math.min(a.counts.size, b.counts.size),
  );
}

/**
 * Both ends of a link come from one pool of nodes. This is how much shorter it is to describe that pool,
 * and which of its numbers each column has, than to describe the numbers of each column alone.
 */
function sharedNumbersClue(a: Column, b: Column, shared: number): number {
  const [first, second] = [numbersOf(a), numbersOf(b)];
  const pool = Float64Array.from(new Set([...first, ...second])).sort();
  const members = logChoose(pool.length, first.length) + logChoose(first.length, shared);
  const saved =
    descriptionLength(first) + descriptionLength(second) - descriptionLength(pool) - members;
  if (saved >= 0 && shared > 0) return saved;
  const areApart = first[0] > second[second.length - 1] || second[0] > first[first.length - 1];
  if (areApart && 1.5 * pool.length > pool[pool.length - 1] - pool[0]) return FOR_TWO_SIDES;
  // Sources are often no random part of the pool, but its older nodes. So a loss is judged for each value.
  return Math.max(
    -STRONGEST_CLUE,
    Math.min(0, (2 * saved) / Math.min(first.length, second.length)),
  );
}

/** The length of a description of some rising numbers: the first, a common step, the last, and the rest. */
function descriptionLength(numbers: Float64Array): number {
  const step = numbers.reduce((divisor, value) => gcd(divisor, value - numbers[0]), 0) || 1;
  const steps = (numbers[numbers.length - 1] - numbers[0]) / step;
  const outline = Math.log((2 + Math.abs(numbers[0])) * (1 + steps)) + 2 * Math.log(step);
  return outline + logChoose(steps - 1, numbers.length - 2);
}

/** Unrelated columns agree in some rows by chance, and a link rarely joins a node to itself. */
function loopClue(a: Column, b: Column, loops: number): number {
  let expected = 0;
  for (const [value, count] of a.counts)
    expected += (count * (b.counts.get(value) ?? 0)) / a.values.length;
  if (loops === 0) return Math.min(STRONGEST_CLUE, expected);
  if (2 * loops > a.values.length) return -3 * STRONGEST_CLUE;
  const shortfall = loops < expected / 2 ? expected - loops * (1 + Math.log(expected / loops)) : 0;
  return Math.min(STRONGEST_CLUE, FOR_LOOPS + shortfall);
}

/** Many programs write the smaller node first, or always the larger. This is how unlikely that is by chance. */
function orderClue(a: Column, b: Column): number {
  const rows = a.values.flatMap((value, row) => {
    const other = b.values[row];
    return typeof value === 'number' && typeof other === 'number' ? [[value, other]] : [];
  });
  const low = Number(rows.length > 0 && rows[0][0] > rows[0][1]);
  if (rows.some((row) => row[low] >= row[1 - low])) return 0;
  const [smaller, larger] = [low, 1 - low].map((side) =>
    Float64Array.from(rows, (row) => row[side])
      .sort()
      .reverse(),
  );
  // Deal the larger values out at random, starting with the row that is hardest to satisfy.
  let clue = 0;
  for (let row = 0, above = 0; row < rows.length; row++) {
    while (above < rows.length && larger[above] > smaller[row]) above++;
    clue -= Math.log((above - row) / (rows.length - row));
  }
  return clue;
}

/**
 * Unrelated columns give some pairs twice by chance. A list of weighted links gives none twice, and a list of
 * contacts gives far more.
 */
function repeatClue(a: Column, b: Column, repeats: number): number {
  const rows = a.values.length;
  const expected =
    (countEqualPairs(a.counts) * countEqualPairs(b.counts)) / Math.max(1, (rows * (rows - 1)) / 2);
  if (repeats === 0) return Math.min(STRONGEST_CLUE, expected);
  const excess =
    repeats > 2 * expected ? repeats * (Math.log(repeats / expected) - 1) + expected : 0;
  return FOR_REPEATS + Math.min(STRONGEST_CLUE / 2, excess);
}

/** The number of ways to choose two rows that have the same two values. */
function countRepeats(a: Column, b: Column): number {
  const counts = new Map<string, number>();
  for (const [row, value] of a.values.entries()) {
    if (value === undefined || b.values[row] === undefined) continue;
    const key = `${value}\0${b.values[row]}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return countEqualPairs(counts);
}

function countEqualPairs(counts: ReadonlyMap<unknown, number>): number {
  let pairs = 0;
  for (const count of counts.values()) pairs += (count * (count - 1)) / 2;
  return pairs;
}

function logChoose(n: number, k: number): number {
  let sum = 0;
  for (let i = 0; i < Math.min(k, n - k); i++) sum += Math.log((n - i) / (i + 1));
  return sum;
}

function gcd(a: number, b: number): number {
  return b >= 1 ? gcd(b, a % b) : a;
}
