import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratch } from '@episweep/model/test';
import { Table } from 'apache-arrow';
import { expect, it } from 'vitest';
import { journalSize, LONGER, ROOT, tableHashes, undisturbed } from './command.js';

const library = await import(pathToFileURL(join(ROOT, 'dist', 'index.js')).href);
const { run, openResults } = library;

it('exports no more than its documentation names', () => {
  expect(Object.keys(library).sort()).toEqual([
    'EpisweepError',
    'defineModel',
    'defineNetworkModel',
    'openResults',
    'run',
  ]);
});

it('runs an object, and gives Arrow tables', async () => {
  const out = join(scratch(), 'out');
  const results = await run(
    { model: 'compartments', definition: 'sir', parameters: { gamma: 0.25 } },
    { out, set: { beta: [1, 2] } },
  );
  expect(results).toMatchObject({ complete: true, tables: ['points', 'series'], warnings: [] });
  const points = await (await openResults(out)).table('points');
  expect(points).toBeInstanceOf(Table);
  expect([...points.getChild('r0')]).toEqual([4, 8]);
  await expect(results.table('serie')).rejects.toThrow('Did you mean "series"');
  await expect(run({ model: 'sir' }, { out })).rejects.toMatchObject({
    code: 'input',
    message: expect.stringContaining('definition: sir'),
  });
});

it('reports progress, aborts, and resumes to the bytes of the command', async () => {
  const dir = scratch({ 'c.yaml': LONGER });
  const [path, out] = [join(dir, 'c.yaml'), join(dir, 'out')];
  const controller = new AbortController();
  const stop = ({ replicasDone }) =>
    replicasDone > 0 && journalSize(out) > 0 && controller.abort(new Error('enough'));
  await expect(
    run(path, { out, threads: 1, signal: controller.signal, onProgress: stop }),
  ).rejects.toThrow('enough');

  const fractions = [];
  await run(path, { out, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
  expect(tableHashes(out)).toEqual(await undisturbed(LONGER));
});
