import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { succeed } from './command.js';

const CAMPAIGNS = {
  'estimates, flags, nulls and more rows than a batch': `model: compartments
definition: { stocks: { β: 3 }, flows: [{ to: β, rate: 1 / k }] }
parameters: { solver: [rk4, gillespie], k: [0, 0.3], duration: 20000 }
replicas: 32`,
  'names that a spreadsheet would run':
    'model: network-measures\nparameters: { network: file, path: links.csv }',
};
const LINKS = '"=1+1","</script>"\n"</script>","@a; b"\n"@a; b",plain\n';

it.each(Object.entries(CAMPAIGNS))(
  'exports %s so that DuckDB reads the same values',
  async (_, campaign) => {
    const dir = scratch({ 'c.yaml': campaign, 'links.csv': LINKS });
    await succeed(dir, 'run', 'c.yaml', '--out', 'out');
    for (const format of ['parquet', 'csv'])
      await succeed(dir, 'export', 'out', '--format', format);
    const duck = await (await DuckDBInstance.create()).connect();
    const select = async (query) =>
      (await duck.runAndReadAll(query))
        .getRowObjectsJS()
        .map((row) =>
          JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? Number(value) : value)),
        );
    for (const table of Object.keys(
      JSON.parse(readFileSync(join(dir, 'out', 'manifest.json'), 'utf8')).tables,
    )) {
      const path = join(dir, 'out', table);
      const rows = JSON.parse((await succeed(dir, 'show', 'out', table, '--format', 'json')).stdout)
        .map((row) => JSON.stringify(row))
        .join('\n');
      expect((await select(`FROM '${path}.parquet'`)).join('\n')).toBe(rows);
      // The apostrophe is what keeps such text from being a formula.
      expect((await select(`FROM read_csv('${path}.csv', sample_size = -1)`)).join('\n')).toBe(
        rows.replace(/:"([=@])/g, `:"'$1`),
      );
      expect(
        await select(`SELECT decode(value) AS text FROM parquet_kv_metadata('${path}.parquet')`),
      ).toEqual([expect.stringMatching(/Time step|Kind of|network/)]);
    }
    if (campaign.includes('links'))
      expect(readFileSync(join(dir, 'out', 'nodes.csv'), 'utf8')).toContain(",'=1+1,");
  },
);
