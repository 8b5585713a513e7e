import { createHash } from 'node:crypto';
import { EpisweepError } from '@episweep/core';
import type { GetInputResponse, Input } from '@episweep/protocol';

type Download = (sha256: string) => AsyncIterable<GetInputResponse>;

/**
 * The input files that this worker has fetched. They stay in memory that the threads share, and
 * never touch its disk.
 */
export class InputCache {
  /** The most recently used last. */
  private readonly files: Map<string, { bytes: number; content: Promise<Uint8Array> }> = new Map();

  constructor(private readonly capacityBytes: number) {}

  async get(inputs: readonly Input[], download: Download): Promise<Map<string, Uint8Array>> {
    const entries = inputs.map(async (input): Promise<[string, Uint8Array]> => {
      const file = this.files.get(input.sha256) ?? {
        bytes: input.bytes,
        content: fetch(input, download),
      };
      this.files.delete(input.sha256);
      this.files.set(input.sha256, file);
      try {
        return [input.sha256, await file.content];
      } catch (error) {
        if (this.files.get(input.sha256) === file) this.files.delete(input.sha256);
        throw error;
      }
    });
    this.trim(inputs.length);
    return new Map(await Promise.all(entries));
  }

  private trim(keep: number): void {
    let total = 0;
    for (const { bytes } of this.files.values()) total += bytes;
    for (const [sha256, { bytes }] of this.files) {
      if (total <= this.capacityBytes || this.files.size <= keep) return;
      this.files.delete(sha256);
      total -= bytes;
    }
  }
}

async function fetch({ sha256, bytes }: Input, download: Download): Promise<Uint8Array> {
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
