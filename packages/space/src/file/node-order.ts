// Nodes are put in the order of their numbers or names, so that neither the order of a file's lines
// nor its format changes the graph that is read.
import { quote, type ParseReporter } from '@episweep/model';
import { firstWhere } from '../graph/configuration.js';
import { wholeNumberIn } from './fields.js';
import { warnOfLookAlikes } from './look-alikes.js';
import { NameList } from './names.js';
import type { ParsedNetwork } from './pack.js';
import { sortNames } from './sort-names.js';

/** Numbers are ranked by a table unless their range is this many times their count. */
const MOST_RANGE_PER_VALUE: number = 8;

type Nodes = Pick<ParsedNetwork, 'names' | 'ends'>;

/** Numbers that often stand for a missing value. */
const PLACEHOLDERS: readonly number[] = [-1, -9, -99, -999, -9999];

/** For each name, the whole number that it fieldEquals, or NaN. */
export function wholeNumbersOf({ count, bytes, offsets }: NameList): Float64Array {
  const values = new Float64Array(count);
  for (let name = 0; name < count; name++)
    values[name] = wholeNumberIn(bytes, offsets[name], offsets[name + 1]);
  return values;
}

/**
 * Sorts the nodes, and merges spellings that mean the same one, such as 7 and 7.0. `ends` has the
 * two ends of each link as indices into `spellings`, and is renumbered in place.
 */
export function orderNodes(
  spellings: NameList,
  ends: Int32Array,
  reporter: ParseReporter,
  values: Float64Array = wholeNumbersOf(spellings),
): Nodes {
  const { names, ranks } = values.some(Number.isNaN)
    ? rankByName(spellings, reporter)
    : rankByNumber(spellings, values, reporter);
  for (let i = 0; i < ends.length; i++) ends[i] = ranks[ends[i]];
  return { names, ends };
}

/** For a format that declares its nodes. They stay apart, even if two of their labels mean the same. */
export function orderDeclaredNodes(
  labels: readonly string[],
  ends: Int32Array,
  reporter: ParseReporter,
): Nodes {
  const names = NameList.of(labels.length, (node) => labels[node]);
  const values = wholeNumbersOf(names);
  const meanings = new Set<string | number>(
    values.some(Number.isNaN) ? labels.map((label) => label.normalize()) : values,
  );
  return meanings.size < labels.length
    ? { names, ends }
    : orderNodes(names, ends, reporter, values);
}

/** For a format whose nodes have no names but their places, counted from 1. */
export function numberedNodes(count: number): NameList {
  return NameList.of(count, (node) => String(node + 1));
}

interface Ranking {
  readonly names: NameList;
  /** For each spelling, its node. */
  readonly ranks: Int32Array;
}

function rankByNumber(spellings: NameList, values: Float64Array, reporter: ParseReporter): Ranking {
  const { sorted, ranks } = rankNumbers(values);
  const count = sorted.length;
  const { bytes, offsets } = spellings;
  const spellingCounts = new Int32Array(count < values.length ? count : 0);
  if (spellingCounts.length > 0) for (const rank of ranks) spellingCounts[rank]++;
  // 7 and 7.0 are plainly one node. 7 and 07 may be two.
  const zeroPadded = ranks.findIndex(
    (rank, name) =>
      spellingCounts[rank] > 1 && bytes[offsets[name]] === 48 && /^0\d/.test(spellings.text(name)),
  );
  if (zeroPadded >= 0) {
    const twin = ranks.findIndex((rank, name) => rank === ranks[zeroPadded] && name !== zeroPadded);
    reporter.warn(
      `${quote(spellings.text(zeroPadded))} and ${quote(spellings.text(twin))} are taken as one node, since all nodes are numbers`,
    );
  }
  if (PLACEHOLDERS.includes(sorted[0]) && sorted[1] >= 0)
    reporter.warn(`${sorted[0]} is taken as a node. If it stands for a missing value, write NA.`);
  return { names: NameList.of(count, (node) => String(sorted[node])), ranks };
}

/** The distinct values, rising, and each value's place among them. */
function rankNumbers(values: Float64Array): { sorted: Float64Array; ranks: Int32Array } {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  const ranks = new Int32Array(values.length);
  if (values.length === 0 || high - low >= MOST_RANGE_PER_VALUE * values.length) {
    const sorted = values.toSorted().filter((value, i, all) => i === 0 || value !== all[i - 1]);
    for (let name = 0; name < values.length; name++)
      ranks[name] = firstWhere(0, sorted.length, (i) => sorted[i] >= values[name]);
    return { sorted, ranks };
  }
  // Most files number their nodes with few gaps, and then a table is much faster than a sort.
  const table = new Int32Array(high - low + 1);
  for (let name = 0; name < values.length; name++) table[values[name] - low] = 1;
  const sorted = new Float64Array(values.length);
  let count = 0;
  for (let at = 0; at < table.length; at++)
    if (table[at] === 1) sorted[(table[at] = count++)] = low + at;
  for (let name = 0; name < values.length; name++) ranks[name] = table[values[name] - low];
  return { sorted: sorted.subarray(0, count), ranks };
}

function rankByName(spellings: NameList, reporter: ParseReporter): Ranking {
  const { count } = spellings;
  const merged = unicodeTwins(spellings);
  const order = new Int32Array(count - merged.size);
  for (let name = 0, rank = 0; name < count; name++) if (!merged.has(name)) order[rank++] = name;
  sortNames(spellings, order);
  const ranks = new Int32Array(count);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  const names = spellings.select(order);
  for (const [name, twin] of merged) ranks[name] = ranks[twin];
  warnOfLookAlikes(names, reporter);
  return { names, ranks };
}

/**
 * An accented letter can be stored as one character or as two. Where a name comes in both forms, this
 * leads from each other spelling to the composed one, or else to the first.
 */
function unicodeTwins(spellings: NameList): Map<number, number> {
  const groups = new Map<string, number[]>();
  const { count, bytes, offsets } = spellings;
  for (let name = 0; name < count; name++) {
    let at = offsets[name];
    while (at < offsets[name + 1] && bytes[at] < 128) at++;
    if (at === offsets[name + 1]) continue;
    const text = spellings.text(name);
    const composed = text.normalize();
    const others = groups.get(composed) ?? [];
    groups.set(composed, text === composed ? [name, ...others] : [...others, name]);
  }
  const twins = new Map<number, number>();
  for (const [kept, ...others] of groups.values()) for (const name of others) twins.set(name, kept);
  return twins;
}
