// Serves the two kinds of file that a worker downloads: a campaign's input files, and the snapshots
// (saved states) of long runs.
import { createReadStream } from 'node:fs';
import { causeOf } from '@episweep/model';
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

export function sendInput(call: InputCall, path: string | undefined): void {
  const refuse = (details: string): boolean =>
    call.emit('error', { code: status.NOT_FOUND, details });
  if (!path) return void refuse('the campaign has no such input');
  sendFile(call, path, 0, (error) => refuse(`it cannot read ${path}: ${causeOf(error)}`));
}

export async function sendSnapshot(
  call: SnapshotCall,
  snapshots: ResultFolder['snapshots'],
): Promise<void> {
  const found = await snapshots.find(call.request.name);
  if (!found || call.cancelled) return void call.end();
  // After this error the worker reconnects, and its new assignment says whether there is a
  // snapshot.
  sendFile(call, found.path, found.start, (error) =>
    call.emit('error', { code: status.UNAVAILABLE, details: causeOf(error) }),
  );
}

/** Streams a file at the pace at which the worker takes it. */
function sendFile(
  call: InputCall | SnapshotCall,
  path: string,
  start: number,
  fail: (error: Error) => void,
): void {
  const file = createReadStream(path, { start, highWaterMark: CHUNK_BYTES });
  file.on('data', (chunk) => {
    file.pause();
    call.write({ chunk: chunk as Buffer }, () => file.resume());
  });
  file.on('end', () => call.end());
  file.on('error', fail);
  call.on('close', () => file.destroy());
}
