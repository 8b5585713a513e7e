import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import polars from 'nodejs-polars';
import { describe, expect, it } from 'vitest';
import {
  computed,
  EPISWEEP,
  episweep,
  journalSize,
  launch,
  LONGER,
  SMALL,
  start,
  succeed,
  tableHashes,
  until,
} from './command.js';

it('prints the critical table, and leaves tables that Polars reads with the same values', async () => {
  const dir = scratch({ 'study.yaml': SMALL.replace('0.2]', '0.2, 1]') });
  const { stdout } = await succeed(dir, 'run', 'study.yaml');
  expect(stdout).toMatch(/^mobility +c +theta +r2 +replicas\n0 +0\.\d+\(\d+\) +\d\.\d+\(\d+\)/m);

  const out = join(dir, 'results', 'study');
  const manifest = JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8'));
  for (const [table, length] of [
    ['critical', 2],
    ['points', 8],
    ['series', 8 * 31],
  ]) {
    const frame = polars.readIPC(readFileSync(join(out, `${table}.arrow`)));
    expect(frame.toRecords()).toEqual(
      JSON.parse((await succeed(dir, 'show', out, table, '--format', 'json')).stdout),
    );
    const csv = (await succeed(dir, 'show', out, table, '--format', 'csv')).stdout;
    expect(polars.readCSV(csv, { inferSchemaLength: length }).toRecords()).toEqual(
      frame.toRecords(),
    );
    expect(manifest.tables[table]).toEqual({
      rows: length,
      sha256: tableHashes(out)[`${table}.arrow`],
    });
  }
  const dead = polars.readIPC(readFileSync(join(out, 'points.arrow'))).toRecords()[3];
  expect(dead).toMatchObject({
    size: 48,
    c: 1,
    theta: null,
    theta_se: null,
    r2: null,
    replicas: 2048,
  });
  expect(readdirSync(join(out, 'journal'))).toEqual(['blocks-0001.bin', 'campaign.json']);
});

describe('the same bytes', () => {
  it('with 1 and 2 threads, whatever proxy the shell names, and not with another seed', async () => {
    const dir = scratch({ 'c.yaml': SMALL });
    await succeed(dir, 'run', 'c.yaml', '--out', 'one', '--threads', '1');
    const command = [process.execPath, EPISWEEP, 'run', 'c.yaml', '--out', 'two', '--threads', '2'];
    await launch(dir, command, {
      https_proxy: 'http://127.0.0.1:9',
      no_proxy: '',
      no_grpc_proxy: '',
    }).done;
    await succeed(dir, 'run', 'c.yaml', '--out', 'other', '--set', 'seed=2');
    expect(tableHashes(join(dir, 'two'))).toEqual(tableHashes(join(dir, 'one')));
    expect(tableHashes(join(dir, 'other'))['series.arrow']).not.toBe(
      tableHashes(join(dir, 'one'))['series.arrow'],
    );
  });

  it(
    'after Ctrl-C, kill -9 and a rerun, while a second run is refused',
    { tags: 'slow' },
    async () => {
      const dir = scratch({ 'c.yaml': LONGER });
      const out = join(dir, 'out');
      const reference = succeed(dir, 'run', 'c.yaml', '--out', 'reference');
      const runAWhile = async () => {
        const size = journalSize(out);
        const run = start(dir, 'run', 'c.yaml', '--out', out, '--threads', '1');
        await until(() => journalSize(out) > size + 5000);
        return run;
      };

      const first = await runAWhile();
      first.child.kill('SIGINT');
      expect(await first.done).toMatchObject({
        signal: 'SIGINT',
        stderr: expect.stringContaining('again to resume'),
      });
      expect((await succeed(dir, 'status', out)).stdout).toMatch(
        /stopped.*\nprogress +\d+% +[1-9][\d,]*\/245,760/,
      );
      expect(await episweep(dir, 'show', out, 'points')).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('no tables yet'),
      });

      const second = await runAWhile();
      second.child.kill('SIGSTOP');
      const rival = await episweep(dir, 'run', 'c.yaml', '--out', out);
      expect(rival).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(`in use by process ${second.child.pid}`),
      });
      expect((await succeed(dir, 'status', out)).stdout).toContain(
        `running, as process ${second.child.pid}`,
      );
      second.child.kill('SIGKILL');
      await second.done;

      const last = await succeed(dir, 'run', 'c.yaml', '--out', out);
      expect(computed(last)).toBeLessThan(computed(second.output));
      await reference;
      expect(tableHashes(out)).toEqual(tableHashes(join(dir, 'reference')));
      expect(journalSize(out)).toBe(journalSize(join(dir, 'reference')));
    },
  );

  it(
    'after growing or shrinking a campaign, which computes only what is new',
    { tags: 'slow' },
    async () => {
      const dir = scratch({ 'c.yaml': SMALL });
      const run = async (out, ...settings) => {
        const result = await succeed(
          dir,
          'run',
          'c.yaml',
          '--out',
          out,
          ...settings.flatMap((setting) => ['--set', setting]),
        );
        return {
          blocks: computed(result),
          size: journalSize(join(dir, out)),
          hashes: tableHashes(join(dir, out)),
        };
      };
      const first = await run('out');
      const grown = ['replicas=3000', 'c=[0.2, 0.17, 0.150, 1e-1]'];
      expect((await run('out', grown[0])).blocks).toBe(6 * 4);
      const full = await run('fresh', ...grown);
      expect(await run('out', ...grown)).toEqual({ ...full, blocks: 2 * 12 });
      expect(await run('out')).toEqual({ blocks: 0, size: full.size, hashes: first.hashes });

      const refitted = await run('out', 'fit_from=5');
      expect(refitted).toMatchObject({ blocks: 0, size: full.size });
      expect(refitted.hashes['points.arrow']).not.toBe(first.hashes['points.arrow']);
      expect(Object.keys((await run('out', 'c=0.1')).hashes)).toEqual([
        'courses.arrow',
        'distribution.arrow',
        'outcomes.arrow',
        'points.arrow',
        'quantiles.arrow',
        'series.arrow',
      ]);
    },
  );
});

describe('bad input exits 2 before any work', () => {
  it.each([
    [
      'dilution: 0.2',
      'dilutoin: 0.2',
      /c.yaml:6:3: unknown key "dilutoin".*Did you mean "dilution"/,
    ],
    ['0.15,', '1.5,', /c.yaml:8:12: c must be a number from 0 to 1, but is 1.5/],
    [
      '[0.1, 0.15, 0.2]',
      '{ from: 0.1, to: 0.2, step: 0 }',
      /c.yaml:8:34: the step for c must be a number above 0, but is 0/,
    ],
    [
      '[0.1, 0.15, 0.2]',
      '{ from: 0.1, to: 0.2, step: -0.01 }',
      /c.yaml:8:34: .* above 0, but is -0.01/,
    ],
    ['[0.1, 0.15, 0.2]', '[]', /c.yaml:8:6: the list for c is empty/],
    ['dilution: 0.2', 'dilution: 0,2', /c.yaml:6:13: 0,2 has a decimal comma. Write 0.2/],
    ['[0, 0.4]', '[0,1, 0,4]', /c.yaml:7:14: 0,1 in mobility looks like a decimal comma/],
    [
      '[0.1, 0.15, 0.2]',
      '{ from: 0, to: 1, count: 500001 }',
      /c.yaml:8:\d+: .* 1,000,002 points .* limit is 1,000,000/,
    ],
    ['size: 48', 'size: 8193', /c.yaml:4:9: size must be a whole number from 2 to 8192/],
    ['dilution: 0.2', 'dilution: [0.2, 1]', /c.yaml:6:13: dilution must be below 1/],
    [
      'replicas: 2048',
      'analysis: { fit_to: 31 }',
      /c.yaml:2:13: fit_to is 31, but the run ends at steps = 30/,
    ],
  ])('%s written as %s', async (good, bad, message) => {
    const dir = scratch({ 'c.yaml': SMALL.replace(good, bad) });
    const { code, stdout, stderr } = await episweep(dir, 'run', 'c.yaml');
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(stderr.trim()).not.toContain('\n');
    expect(readdirSync(dir)).toEqual(['c.yaml']);
  });

  it.each(['thesis.tex', 'manifest.json', 'journal/monday.txt'])(
    'an output folder that holds %s',
    async (file) => {
      const dir = scratch({ 'c.yaml': SMALL });
      mkdirSync(join(dir, 'out', file, '..'), { recursive: true });
      writeFileSync(join(dir, 'out', file), '{}');
      const before = readdirSync(dir, { recursive: true });
      expect(await episweep(dir, 'run', 'c.yaml', '--out', 'out')).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('out holds other things'),
      });
      expect(readdirSync(dir, { recursive: true })).toEqual(before);
    },
  );

  it.each([
    [['run', 'gone.yaml'], 'cannot read gone.yaml: no such file'],
    [['run', 'c.yaml', '--out', 'c.yaml'], 'a file stands where a folder should be'],
    [['run', 'c.yaml', '--out', ''], 'It must name a folder'],
    [['run', 'c.yaml', '--threads', '0'], 'a whole number from 1'],
    [['rnu'], 'Did you mean run?'],
    [['status', '.'], 'it holds no episweep results'],
    [['show', 'gone', 'points'], 'there is no such folder'],
    [['init', 'sir-spread'], 'Did you mean "sir-spreading"?'],
  ])('episweep %j', async (args, message) => {
    const dir = scratch({ 'c.yaml': SMALL });
    expect(await episweep(dir, ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(join(dir, 'results'))).toBe(false);
  });
});
