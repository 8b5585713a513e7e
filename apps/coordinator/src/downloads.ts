import { createReadStream } from 'node:fs';
import { causeOf } from '@episweep/core';
import type {
  GetInputRequest,
  GetInputResponse,
  GetSnapshotRequest,
  GetSnapshotResponse,
} from '@episweep/protocol';
import type { ResultFolder } from '@episweep/store';
import { type ServerWritableStream, status } from '@grpc/grpc-js';

/** Small, because every worker may be fetching at once and each holds one chunk in memory here. */
const CHUNK_BYTES: number = 64 * 1024;

export type InputCall = ServerWritableStream<GetInputRequest, GetInputResponse>;
export type SnapshotCall = ServerWritableStream<GetSnapshotRequest, GetSnapshotResponse>;

/** Streams a file at the pace at which the worker takes it. */
export function sendInput(call: InputCall, path: string | undefined): void {
  const refuse = (details: string): boolean =>
    call.emit('error', { code: status.NOT_FOUND, details });
  if (!path) return void refuse('the campaign has no such input');
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  file.on('data', (chunk) => {
    file.pause();
    call.write({ chunk: chunk as Buffer }, () => file.resume());
  });
  file.on('end', () => call.end());
  file.on('error', (error) => refuse(`it cannot read ${path}: ${causeOf(error)}`));
  call.on('close', () => file.destroy());
}

export async function sendSnapshot(
  call: SnapshotCall,
  snapshots: ResultFolder['snapshots'],
): Promise<void> {
  const state = await snapshots.read(call.request.name);
  for (let start = 0; start < state.length; start += CHUNK_BYTES)
    call.write({ chunk: state.subarray(start, start + CHUNK_BYTES) });
  call.end();
}
