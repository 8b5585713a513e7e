import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { modelForWorker } from './model-for-worker.js';

it("takes from an access file only the user's own module, from outside its folder", () => {
  const dir = realpathSync(scratch({ 'own.ts': '', 'own.yaml': '' }));
  mkdirSync(join(dir, 'out'));
  for (const name of ['access.json', 'shared.ts']) writeFileSync(join(dir, 'out', name), '');
  symlinkSync(join(dir, 'out', 'shared.ts'), join(dir, 'link.ts'));
  const choose = (named, given) => modelForWorker(given, named, join(dir, 'out', 'access.json'));

  expect(choose(join(dir, 'own.ts'))).toBe(join(dir, 'own.ts'));
  for (const name of ['own.yaml', 'out/shared.ts', 'link.ts', 'absent.ts']) {
    expect(() => choose(join(dir, name))).toThrow('only if you name it');
    expect(choose(join(dir, name), 'mine.yaml')).toBe('mine.yaml');
  }
});
