import {
  type BlockResult,
  findTallyMismatch,
  messageOf,
  type Model,
  tallyBytesOf,
} from '@episweep/model';
import { decodeResults } from '@episweep/protocol';
import type { PlannedShard } from '@episweep/study';

/** The room that a result is allowed for Arrow's schema, message headers and padding. */
const FRAMING_BYTES: number = 4096;

/** The worker sent something other than what was asked for. */
export class WrongResult extends Error {}

/** Joins the chunks of one shard's result as a worker sends them, and checks the whole. */
export class ResultAssembler {
  private readonly chunks: Buffer[] = [];
  private bytesLeft: number;

  constructor(
    private readonly model: Model,
    private readonly shard: PlannedShard,
  ) {
    const perBlock = shard.requests.reduce(
      (sum, { parameters }) => sum + tallyBytesOf(model, parameters),
      0,
    );
    this.bytesLeft = FRAMING_BYTES + shard.blockCount * perBlock;
  }

  add(chunk: Buffer): void {
    this.bytesLeft -= chunk.length;
    if (this.bytesLeft < 0) throw new WrongResult('it is larger than the shard can give');
    this.chunks.push(chunk);
  }

  /**
   * Returns the blocks. Throws a `WrongResult` unless they are exactly the shard's blocks, and each
   * tally has the shape that the model declares.
   */
  finish(): BlockResult[] {
    const { requests, firstBlock, blockCount } = this.shard;
    let results: BlockResult[];
    try {
      results = decodeResults(Buffer.concat(this.chunks));
    } catch (error) {
      throw new WrongResult(`it is not a result in Arrow form: ${messageOf(error)}`);
    }
    if (results.length !== requests.length * blockCount) {
      throw new WrongResult(
        `it holds ${results.length} blocks in place of ${requests.length * blockCount}`,
      );
    }
    results.forEach(({ key, block, tally }, i) => {
      const request = requests[i % requests.length];
      const wanted = firstBlock + Math.floor(i / requests.length);
      if (key !== request.key)
        throw new WrongResult('it is of another point, seed or model version');
      if (block !== wanted) throw new WrongResult(`it holds block ${block} in place of ${wanted}`);
      const flaw = findTallyMismatch(this.model, request.parameters, tally);
      if (flaw) throw new WrongResult(`its tally ${flaw}`);
    });
    return results;
  }
}
