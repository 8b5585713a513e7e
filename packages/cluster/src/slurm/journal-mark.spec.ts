import { appendFileSync, mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { journalMarkOf } from './journal-mark.js';

it('changes with saved work, and not with what any restart writes', () => {
  const dir = scratch();
  const path = (name) => join(dir, 'journal', name);
  mkdirSync(path('snapshots'), { recursive: true });
  writeFileSync(path('snapshots/run'), 'first');
  utimesSync(path('snapshots'), 1, 1);
  const marks = [journalMarkOf(dir)];

  for (const name of [
    'lock-1-2-3-host',
    'progress.json',
    'campaign.json',
    '.blocks-0003.bin.draft',
  ])
    writeFileSync(path(name), 'text');
  writeFileSync(path('blocks-0001.bin'), '');
  expect(journalMarkOf(dir)).toBe(marks[0]);

  for (const save of [
    () => appendFileSync(path('blocks-0001.bin'), 'a block'),
    () => appendFileSync(path('blocks-0001.bin'), 'a block'),
    () => writeFileSync(path('blocks-0001.bin'), 'merged'),
    () => writeFileSync(path('estimates.bin'), 'an estimate'),
    () => {
      writeFileSync(path('snapshots/.run.draft'), 'later');
      renameSync(path('snapshots/.run.draft'), path('snapshots/run'));
    },
  ]) {
    save();
    marks.push(journalMarkOf(dir));
  }
  expect(new Set(marks).size).toBe(marks.length);
});
