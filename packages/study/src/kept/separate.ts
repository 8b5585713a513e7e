import {
  blocksIn,
  type BlockStore,
  findDifference,
  GROUPS,
  keptArrayName,
  type Span,
  type SpanResult,
} from '@episweep/model';
import type { KeptPart } from './part.js';

export interface Separated {
  /** The result without the arrays of kept values. */
  readonly result: SpanResult;
  readonly kept: readonly SpanResult[];
  /** How an array of kept values differs from what was asked for, in words that complete "the tally ...". */
  readonly flaw?: string;
}

/**
 * Takes the kept values out of a span's tally, as records of their own. They may be missing, since the
 * worker of an earlier release sends none.
 */
export function separateKept(parts: readonly KeptPart[], whole: SpanResult): Separated {
  if (parts.length === 0) return { result: whole, kept: [] };
  const tally = { ...whole.tally };
  const result = { ...whole, tally };
  const kept: SpanResult[] = [];
  for (const part of parts) {
    const name = keptArrayName(part.kind);
    if (!Object.hasOwn(tally, name)) continue;
    const records = part.recordsOf(whole, tally[name]);
    if (!records) return { result, kept, flaw: `has other ${part.kind} than were to be kept` };
    delete tally[name];
    for (const record of records) kept.push(record);
  }
  return { result, kept };
}

/** Whether records that were computed again hold the same values as the store, wherever it has their blocks. */
export function agreesWithStored(
  parts: readonly KeptPart[],
  records: readonly SpanResult[],
  store: BlockStore,
): boolean {
  return parts.every((part) => {
    const name = keptArrayName(part.kind);
    const valuesOf = (span: Span, values: Float64Array, block: number): Float64Array => {
      const length = values.length / span.count;
      return values.subarray(((block - span.block) / GROUPS) * length).subarray(0, length);
    };
    const fresh = new Map<number, Float64Array>();
    for (const record of records.filter(({ key }) => key === part.key))
      for (const block of blocksIn([record]))
        fresh.set(block, valuesOf(record, record.tally[name], block));
    return store.everySpan(part.key).every((span) => {
      const shared = [...blocksIn([span])].filter((block) => fresh.has(block));
      const stored = shared.length > 0 && store.read(part.key, span).tally[name];
      return (
        !stored ||
        shared.every(
          (block) =>
            !findDifference(
              { own: valuesOf(span, stored, block) },
              { own: fresh.get(block) ?? [] },
            ),
        )
      );
    });
  });
}
