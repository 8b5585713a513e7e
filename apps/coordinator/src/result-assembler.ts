import {
  findTallyMismatch,
  messageOf,
  type Model,
  type SpanResult,
  type Tally,
} from '@episweep/model';
import { decodeResults, type SentResult } from '@episweep/protocol';
import { type PlannedShard, separateKept } from '@episweep/study';

/** The room that a result is allowed for Arrow's schema, message headers and padding. */
const FRAMING_BYTES: number = 4096;

/** The most arrays that an exact sum can need, which is when its terms range from 1e-308 to 1e308. */
const MOST_LAYERS: number = 100;

/** The worker sent something other than what was asked for. */
export class WrongResult extends Error {}

export interface ShardResults {
  readonly spans: readonly SpanResult[];
  /** The records of the single replicas that `keep` asks for. */
  readonly kept: readonly SpanResult[];
}

/** Joins the chunks of one shard's result as a worker sends them, and checks the whole. */
export class ResultAssembler {
  private readonly chunks: Buffer[] = [];
  private bytesLeft: number;

  constructor(
    private readonly model: Model,
    private readonly shard: PlannedShard,
  ) {
    this.bytesLeft = shard.spans.reduce(
      (sum, span) =>
        sum +
        Math.min(span.count, MOST_LAYERS) * shard.tallyBytes +
        span.count * shard.keptBytes +
        shard.replicaBytesIn(span),
      FRAMING_BYTES,
    );
  }

  add(chunk: Buffer): void {
    this.bytesLeft -= chunk.length;
    if (this.bytesLeft < 0) throw new WrongResult('it is larger than the shard can give');
    this.chunks.push(chunk);
  }

  /**
   * Returns the spans of blocks. Throws a `WrongResult` unless they are exactly the shard's, and each
   * tally has the shape that the model declares.
   */
  finish(): ShardResults {
    const { chunks } = this;
    const { requests, spans } = this.shard;
    let results: SentResult[];
    try {
      results = decodeResults(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    } catch (error) {
      throw new WrongResult(`it is not a result in Arrow form: ${messageOf(error)}`);
    }
    if (results.length !== requests.length * spans.length) {
      throw new WrongResult(
        `it holds ${results.length} tallies in place of ${requests.length * spans.length}`,
      );
    }
    const kept: SpanResult[] = [];
    const checked = results.map((sent, i) => {
      const { key, block, remainders } = sent;
      const request = requests[i % requests.length];
      const { block: wanted, count } = spans[Math.floor(i / requests.length)];
      if (key !== request.key)
        throw new WrongResult('it is of another point, seed or model version');
      if (block !== wanted) throw new WrongResult(`it holds block ${block} in place of ${wanted}`);
      const separated = separateKept(request.kept, { ...sent, count });
      const { tally } = separated.result;
      for (const record of separated.kept) kept.push(record);
      const flaw =
        separated.flaw ?? findTallyMismatch(this.model, request.parameters, tally, count);
      if (flaw) throw new WrongResult(`its tally ${flaw}`);
      const fits = (remainder: Tally): boolean =>
        Object.entries(remainder).every(([name, { length }]) => length === tally[name]?.length);
      if (remainders && (remainders.length >= count || !remainders.every(fits)))
        throw new WrongResult('its tally repeats an array that is no part of a sum');
      return { key, block, count, tally, remainders };
    });
    return { spans: checked, kept };
  }
}
