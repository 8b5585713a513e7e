import { expect, it } from 'vitest';
import { SnapshotAssembler, MAX_SNAPSHOT_BYTES } from './snapshot-assembler.js';

it('lets go of the snapshot that finds no room, whole, and takes the next', () => {
  let unwritten = MAX_SNAPSHOT_BYTES - 5;
  const snapshotAssembler = new SnapshotAssembler(() => unwritten);
  const add = (sender, text, isLast) =>
    snapshotAssembler.add(sender, Buffer.from(text), isLast, 10)?.toString();
  expect([add('a', 'aa'), add('b', 'bb'), add('b', 'bb'), add('a', 'aaa', true)]).toEqual([
    undefined,
    undefined,
    undefined,
    'aaaaa',
  ]);
  unwritten = 0;
  expect([add('b', 'b', true), add('b', 'again', true), add('b', 'far too long', true)]).toEqual([
    undefined,
    'again',
    undefined,
  ]);
});
