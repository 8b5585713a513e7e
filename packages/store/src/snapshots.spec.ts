import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { Snapshots } from './snapshots.js';

it('keeps the newest state of each run, and forgets one that is damaged or done', async () => {
  const dir = scratch();
  const first = await Snapshots.open(dir);
  for (const name of ['sound', 'damaged', 'done'])
    for (const fraction of [0.25, 0.5])
      void first.keep(name, fraction, Buffer.from(`at ${fraction}`));
  first.drop('done');
  await first.flush();
  const damaged = join(dir, 'snapshots', 'damaged');
  writeFileSync(damaged, readFileSync(damaged).subarray(0, -1));

  const second = await Snapshots.open(dir);
  expect(['sound', 'damaged', 'done'].map((name) => second.fractionOf(name))).toEqual([0.5, 0, 0]);
  const { path, start } = await second.find('sound');
  expect(String(readFileSync(path).subarray(start))).toBe('at 0.5');
  expect(await second.find('../snapshots/sound')).toBeUndefined();
  expect(readdirSync(join(dir, 'snapshots'))).toEqual(['sound']);
});
