import { quote, type Reader } from '@episweep/model';
import { hashOf } from './name-index.js';
import type { NameList } from './names.js';

const [SPACE, POINT, ZERO, CAPITAL_A, CAPITAL_Z] = [32, 46, 48, 65, 90];

/** Warns of names that differ only in letter case, in blanks, in invisible marks, in a full stop, or as 7 and 7.0 do. */
export function warnOfLookAlikes(names: NameList, reader: Reader): void {
  const hashes = foldedHashes(names);
  const sorted = hashes.toSorted();
  const repeated = new Set<number>();
  for (let i = 1; i < sorted.length; i++) if (sorted[i] === sorted[i - 1]) repeated.add(sorted[i]);

  const seen = new Map<string, string>();
  let [example, twins] = ['', 0];
  for (let name = 0; name < names.count; name++) {
    if (!repeated.has(hashes[name])) continue;
    const text = names.text(name);
    const twin = seen.get(fold(text));
    seen.set(fold(text), text);
    if (twin !== undefined && twins++ === 0) example = `${quote(twin)} and ${quote(text)}`;
  }
  const more = twins > 1 ? `, and so are ${twins - 1} more such pair${twins > 2 ? 's' : ''}` : '';
  if (twins > 0) reader.warn(`${example} look alike, but are taken as two nodes${more}`);
}

function fold(text: string): string {
  return text
    .replace(/\p{Cf}/gu, '')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/\.0?$/, '');
}

/** A hash of `fold` of each name. For most names that only lowers ASCII letters, which needs no string. */
function foldedHashes(names: NameList): Int32Array {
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
      if (lower[at] >= CAPITAL_A && lower[at] <= CAPITAL_Z) lower[at] += 32;
      isPlain &&=
        lower[at] < 128 && (lower[at] > SPACE || (lower[at] === SPACE && lower[at + 1] !== SPACE));
    }
    if (isPlain) return hashOf(lower, from, to);
    const folded = encoder.encode(fold(names.text(name)));
    return hashOf(folded, 0, folded.length);
  });
}
