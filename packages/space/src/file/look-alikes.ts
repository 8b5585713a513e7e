// Warns of node names in a network file that are probably two spellings of one node.
import { quote, type ParseReporter } from '@episweep/model';
import { hashOf } from './name-index.js';
import type { NameList } from './names.js';

const [SPACE, POINT, ZERO, CAPITAL_A, CAPITAL_Z, SMALL_A] = [32, 46, 48, 65, 90, 97];

/** Warns of names that differ only in letter case, in blanks, in invisible marks, in a full stop, or as 7 and 7.0 do. */
export function warnOfLookAlikes(names: NameList, reporter: ParseReporter): void {
  const hashes = canonicalHashes(names);
  const sorted = hashes.toSorted();
  const repeated = new Set<number>();
  for (let i = 1; i < sorted.length; i++) if (sorted[i] === sorted[i - 1]) repeated.add(sorted[i]);

  const seen = new Map<string, string>();
  let [example, pairCount] = ['', 0];
  for (let name = 0; name < names.count; name++) {
    if (!repeated.has(hashes[name])) continue;
    const text = names.text(name);
    const twin = seen.get(canonicalSpelling(text));
    seen.set(canonicalSpelling(text), text);
    if (twin !== undefined && pairCount++ === 0) example = `${quote(twin)} and ${quote(text)}`;
  }
  const more =
    pairCount > 1 ? `, and so are ${pairCount - 1} more such pair${pairCount > 2 ? 's' : ''}` : '';
  if (pairCount > 0) reporter.warn(`${example} look alike, but are taken as two nodes${more}`);
}

function canonicalSpelling(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/\.0?$/, '');
}

/** A hash of `canonicalSpelling` of each name. For most names that only lowers ASCII letters, which needs no string. */
function canonicalHashes(names: NameList): Int32Array {
  const { count, bytes, offsets } = names;
  const lower = bytes.slice(0, offsets[count]);
  const encoder = new TextEncoder();
  return new Int32Array(count).map((_, name) => {
    const from = offsets[name];
    const to = offsets[name + 1];
    let isPlain =
      lower[from] !== SPACE &&
      lower[to - 1] !== SPACE &&
      lower[to - 1] !== POINT &&
      (lower[to - 2] !== POINT || lower[to - 1] !== ZERO);
    for (let at = from; at < to; at++) {
      if (lower[at] >= CAPITAL_A && lower[at] <= CAPITAL_Z) lower[at] += SMALL_A - CAPITAL_A;
      isPlain &&=
        lower[at] < 128 && (lower[at] > SPACE || (lower[at] === SPACE && lower[at + 1] !== SPACE));
    }
    if (isPlain) return hashOf(lower, from, to);
    const folded = encoder.encode(canonicalSpelling(names.text(name)));
    return hashOf(folded, 0, folded.length);
  });
}
