// Rewrites the journal with its records merged, so that its size stops growing with the replicas.
// The new segment is whole and on disk before an old one is removed. A crash in between leaves
// blocks that are stored twice, and they count once.
import { renameSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { countBlocks, SpanMerger, type TallyShape } from '@episweep/model';
import { chainRecords, mergedLength, type PointUse } from './compaction-plan.js';
import { draftOf, syncFolder, writeAll } from './files.js';
import type { JournalWriter } from './journal-writer.js';
import { type Journal, segmentPath } from './journal.js';
import { type PackedPlaces, packPlace, type Place } from './record-reader.js';
import { encodeRecord } from './record.js';

/** The work pauses after this much has been read, so that workers and the lock are served. */
const STEP_BYTES: number = 1024 * 1024;

/** It also pauses after looking at so many keys. */
const STEP_KEYS: number = 1000;

/** Says how the study uses the point with a key. Undefined if it does not. */
export type UseOf = (key: string) => PointUse | undefined;

/**
 * Compacts the journal, if that takes away at least the share `leastGain` of its size. Blocks may be
 * appended meanwhile. Returns whether it did. If it throws, no block is lost.
 */
export async function compact(
  writer: JournalWriter,
  useOf: UseOf,
  leastGain: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const { dir, journal, lock } = writer;
  if ((await forecastGain(journal, useOf, signal)) <= leastGain * journal.bytes) return false;
  const segment = await writer.seal();
  const path = segmentPath(dir, segment);
  let written: WrittenSegment;
  try {
    written = await writeSegment(journal, segment, draftOf(path), useOf, signal);
    lock.assertHeld();
    renameSync(draftOf(path), path);
  } catch (error) {
    rmSync(draftOf(path), { force: true });
    throw error;
  }
  syncFolder(dir);

  journal.addSegment(segment, path, written.end);
  let keysDone = 0;
  for (const [key, places] of written.places) {
    journal.replacePlaces(key, segment, places);
    if (++keysDone % STEP_KEYS === 0) await nextTurn();
  }
  for (const old of [...journal.ends.keys()].filter((number) => number < segment)) {
    lock.assertHeld();
    journal.removeSegment(old);
    rmSync(segmentPath(dir, old), { force: true });
  }
  return true;
}

async function forecastGain(journal: Journal, useOf: UseOf, signal?: AbortSignal): Promise<number> {
  let [gain, keysDone] = [0, 0];
  for (const key of journal.keys()) {
    const places = journal.placesOf(key);
    if (places.length > 1) {
      const use = useOf(key);
      for (const { length } of places) gain += length;
      for (const chain of chainRecords(places, use))
        gain -= mergedLength(chain, use?.keptBytes ?? 0);
    }
    if (++keysDone % STEP_KEYS === 0) await nextTurn(undefined, { signal });
  }
  return gain;
}

interface WrittenSegment {
  readonly places: ReadonlyMap<string, PackedPlaces>;
  readonly end: number;
}

/** Writes all that the segments below `segment` hold into one file. */
async function writeSegment(
  journal: Journal,
  segment: number,
  path: string,
  useOf: UseOf,
  signal?: AbortSignal,
): Promise<WrittenSegment> {
  const places = new Map<string, PackedPlaces>();
  const file = await open(path, 'w');
  try {
    let [records, start, end, bytesRead] = [[] as Buffer[], 0, 0, 0];
    for (const key of journal.keys()) {
      const use = useOf(key);
      const sealed = journal.placesOf(key).filter((place) => place.segment < segment);
      const packed: PackedPlaces = [];
      for (const chain of chainRecords(sealed, use)) {
        const record =
          use && chain.length > 1
            ? await mergeRecords(journal, key, chain, use.shape, signal)
            : Buffer.from(journal.readRecord(key, chain[0]).bytes);
        const [{ block }, count, { length }] = [chain[0], countBlocks(chain), record];
        packed.push(...packPlace({ block, count, segment, offset: end, length }));
        records.push(record);
        end += length;
        for (const place of chain) bytesRead += place.length;
        if (bytesRead < STEP_BYTES) continue;
        await writeAll(file, records, start);
        signal?.throwIfAborted();
        [records, start, bytesRead] = [[], end, 0];
      }
      places.set(key, packed);
    }
    await writeAll(file, records, start);
    await file.datasync();
    return { places, end };
  } finally {
    await file.close();
  }
}

async function mergeRecords(
  journal: Journal,
  key: string,
  chain: readonly Place[],
  shape: TallyShape,
  signal?: AbortSignal,
): Promise<Buffer> {
  const merger = new SpanMerger(shape);
  let [cpuSeconds, bytesRead] = [0, 0];
  for (const place of chain) {
    const stored = journal.read(key, place);
    merger.add(stored);
    cpuSeconds += stored.cpuSeconds;
    if ((bytesRead += place.length) > STEP_BYTES) bytesRead = await nextTurn(0, { signal });
  }
  const span = { block: chain[0].block, count: countBlocks(chain) };
  return encodeRecord({ key, ...span, ...merger.result() }, cpuSeconds);
}
