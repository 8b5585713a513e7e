import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as sheetJs from '@e965/xlsx';
import { readCampaign } from '@episweep/library/read-campaign';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { journalPath, journalSize, ROOT, start, succeed, tableHashes, until } from './command.js';

const example = (ending) =>
  readFileSync(join(ROOT, 'examples', `fit-reported-cases.${ending}`), 'utf8');
const FILES = { 'c.yaml': example('yaml'), 'fit-reported-cases.csv': example('csv') };
const QUIET = { warn: () => undefined, tell: () => undefined };

/** The example's data as a workbook, on a sheet behind one of remarks. */
function workbook(bookType, date1904, copies = 1) {
  const rows = example('csv')
    .trim()
    .split('\n')
    .slice(3)
    .map((line) => {
      const [date, cases] = line.split(',');
      const days = Date.parse(date) / 86_400_000 + (date1904 ? 24_107 : 25_569);
      return [{ t: 'n', v: days, z: 'dd/mm/yy' }, cases ? Number(cases) : undefined];
    });
  const book = { ...sheetJs.utils.book_new(), Workbook: { WBProps: { date1904 } } };
  sheetJs.utils.book_append_sheet(book, sheetJs.utils.aoa_to_sheet([['Read me']]), 'About');
  for (let i = 1; i <= copies; i++)
    sheetJs.utils.book_append_sheet(
      book,
      sheetJs.utils.aoa_to_sheet([['Reports'], [], ['Day', 'Cases'], ...rows]),
      `Town ${i}`,
    );
  return sheetJs.write(book, { type: 'buffer', bookType });
}

it('reads the same data from a workbook as from CSV', () => {
  const dir = scratch({
    ...FILES,
    'a.xlsx': workbook('xlsx', false),
    'mac.xlsx': workbook('xlsx', true),
    'old.xls': workbook('biff8', false),
    'open.ods': workbook('ods', false),
    'two.xlsx': workbook('xlsx', false, 2),
    'cut.xlsx': workbook('xlsx', false).subarray(0, 900),
  });
  const hashOf = (...settings) =>
    readCampaign(join(dir, 'c.yaml'), settings, QUIET).inputs[0].sha256;
  for (const name of ['a.xlsx', 'mac.xlsx', 'old.xls', 'open.ods'])
    expect(hashOf(`data=${name}`)).toBe(hashOf());
  expect(hashOf('data=two.xlsx', 'sheet=Town 2')).toBe(hashOf());
  expect(() => hashOf('data=two.xlsx')).toThrow('"sheet: Town 1"');
  expect(() => hashOf('data=cut.xlsx')).toThrow('cannot be read as a workbook');
});

it(
  'gives the same bytes with a worker and after a stop, and fits changed data anew',
  { tags: 'slow' },
  async () => {
    const dir = scratch(FILES);
    const run = (out) => succeed(dir, 'run', 'c.yaml', '--out', out, '--threads', '1');
    await run('here');
    const hashes = tableHashes(join(dir, 'here'));
    const rows = JSON.parse((await succeed(dir, 'show', 'here', 'fit', '--format', 'json')).stdout);
    // From SciPy, with the Hessian of the whole likelihood for the errors.
    expect(rows.slice(0, 3).map(({ value, value_se }) => [value, value_se])).toEqual([
      [expect.closeTo(0.592483, 5), expect.closeTo(0.0095, 4)],
      [expect.closeTo(10.831, 3), expect.closeTo(1.695, 2)],
      [expect.closeTo(0.276304, 5), expect.closeTo(0.01302, 4)],
    ]);
    expect([rows[2].low, rows[2].high]).toEqual(
      [0.251609, 0.304808].map((end) => expect.closeTo(end, 5)),
    );

    const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'served');
    await until(() => existsSync(join(dir, 'served', 'access.json')));
    await succeed(
      scratch(),
      'work',
      '--access',
      join(dir, 'served', 'access.json'),
      '--threads',
      '2',
    );
    expect((await coordinator.done).code).toBe(0);
    expect(tableHashes(join(dir, 'served'))).toEqual(hashes);

    truncateSync(journalPath(join(dir, 'here')), Math.floor(journalSize(join(dir, 'here')) / 2));
    expect((await run('here')).stderr).toMatch(/1 of 1 fit to run .* from round \d/);
    expect(tableHashes(join(dir, 'here'))).toEqual(hashes);

    writeFileSync(join(dir, 'fit-reported-cases.csv'), `${example('csv')}2024-05-31,9\n`);
    await run('here');
    expect(tableHashes(join(dir, 'here'))['fit.arrow']).not.toBe(hashes['fit.arrow']);
  },
);
