import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogue } from '@episweep/library/catalogue';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { succeed } from '../command.js';

// Several models offer the same presets.
const NAMES = [
  ...new Set(catalogue.flatMap((entry) => [entry.name, ...Object.keys(entry.presets ?? {})])),
];

it.each(NAMES)('runs the starter of %s without a warning', async (name) => {
  const dir = scratch();
  const show = async (table) =>
    JSON.parse((await succeed(dir, 'show', 'out', table, '--format', 'json')).stdout);
  const starter = await succeed(dir, 'init', name);
  writeFileSync(join(dir, 'c.yaml'), starter.stdout);
  const { stderr } = await succeed(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '1');
  expect(starter.stderr + stderr).not.toMatch(/warning/i);

  const { warnings, tables } = JSON.parse(readFileSync(join(dir, 'out', 'manifest.json'), 'utf8'));
  expect(warnings).toEqual([]);
  // Where the model has a critical point, the starter's grid must hold it.
  const transition = catalogue.find((entry) => entry.name === name)?.transition;
  if (!transition) return expect(tables).toHaveProperty('points');
  for (const row of await show('critical'))
    expect(row).toMatchObject({ [transition.control]: expect.any(Number), at_edge: false });
});
