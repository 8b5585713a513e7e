import { createHash } from 'node:crypto';
import { EpisweepError } from '@episweep/model';
import type { GetInputResponse, Input } from '@episweep/protocol';
import { Cache } from './cache.js';

type Download = (sha256: string) => AsyncIterable<GetInputResponse>;

/**
 * The input files that this worker has downloaded from the coordinator. They are kept in memory
 * that the threads share, and never written to disk.
 */
export class InputCache {
  private readonly files: Cache<Uint8Array>;

  constructor(capacityBytes: number) {
    this.files = new Cache(capacityBytes);
  }

  async get(inputs: readonly Input[], download: Download): Promise<Map<string, Uint8Array>> {
    const contents = await Promise.all(
      inputs.map((input) =>
        this.files.get(input.sha256, input.bytes, () => downloadChecked(input, download)),
      ),
    );
    return new Map(inputs.map(({ sha256 }, i) => [sha256, contents[i]]));
  }
}

async function downloadChecked({ sha256, bytes }: Input, download: Download): Promise<Uint8Array> {
  const content = new Uint8Array(new SharedArrayBuffer(bytes));
  const hash = createHash('sha256');
  let received = 0;
  for await (const { chunk } of download(sha256)) {
    hash.update(chunk);
    received += chunk.length;
    if (received > bytes) break;
    content.set(chunk, received - chunk.length);
  }
  if (received === bytes && hash.digest('hex') === sha256) return content;
  throw new EpisweepError(
    'failure',
    `the coordinator's input file ${sha256} does not have that hash`,
  );
}
