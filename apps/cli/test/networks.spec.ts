import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratch } from '@episweep/model/test';
import pl from 'nodejs-polars';
import { expect, it } from 'vitest';
import { computed, episweep, start, succeed, tableHashes, undisturbed, until } from './command.js';

const RUN = ['run', 'c.yaml', '--out', 'out'];
const rowsOf = (dir, table) =>
  pl.readIPC(readFileSync(join(dir, 'out', `${table}.arrow`))).toRecords();

it(
  'gives the same bytes however a network file is saved, and computes nothing anew',
  { tags: 'slow' },
  async () => {
    const text = 'from;to\nAndré;Bo\nBo;=1+1\n=1+1;André\nBo;Di\n';
    const campaign =
      'model: sis-network\nparameters: { network: file, path: net, average: 500, lambda: [0.2, 1, 5] }';
    const dir = scratch({ 'c.yaml': campaign, net: text });
    expect((await succeed(dir, ...RUN)).stderr).toContain('net: read 4 nodes and 4 links');
    const hashes = tableHashes(join(dir, 'out'));
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    for (const bytes of [
      gzipSync(windows),
      Buffer.from(windows, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ]) {
      writeFileSync(join(dir, 'net'), bytes);
      expect((await succeed(dir, ...RUN)).stderr).toContain('0 of 3 blocks to compute\n');
      expect(tableHashes(join(dir, 'out'))).toEqual(hashes);
    }
    await succeed(dir, 'verify', 'out', '--sample', '4');
    expect(rowsOf(dir, 'critical')).toMatchObject([
      { path: 'net', nodes: null, hmf: 8 / 18, transition: false },
    ]);

    writeFileSync(
      join(dir, 'm.yaml'),
      'model: network-measures\nparameters: { network: file, path: net }',
    );
    await succeed(dir, 'run', 'm.yaml', '--out', 'm');
    expect((await succeed(dir, 'show', 'm', 'nodes', '--format', 'csv')).stdout).toMatch(
      /,1,Bo,3,[^]*,'=1\+1,2,/,
    );
  },
);

it('takes the graph that was read as the identity, however it had to be told to read it', async () => {
  const campaign =
    'model: si-network\nreplicas: 64\nparameters: { network: file, path: net, beta: 1 }';
  const dir = scratch({ 'c.yaml': campaign, net: '1 2\n1 3\n1 4\n' });
  await succeed(dir, ...RUN);
  const plain = rowsOf(dir, 'series');
  expect(plain[0]).not.toHaveProperty('source_column');

  writeFileSync(join(dir, 'net'), '20 1 2\n20 1 3\n20 1 4\n');
  expect(await episweep(dir, ...RUN)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(
      /^error: net: .*Set source_column and target_column[^]*line 1 +"20" +"1" +"2"/,
    ),
  });
  const told = await succeed(dir, ...RUN, '--set', 'source_column=2', '--set', 'target_column=3');
  expect(computed(told)).toBe(0);
  expect(rowsOf(dir, 'series')).toEqual(
    plain.map((row) => ({ ...row, source_column: '2', target_column: '3' })),
  );
  expect((await succeed(dir, 'verify', 'out')).stdout).toMatch(/journal holds (\d+) of \1 blocks/);
});

it('computes two files with the same graph once, and gives each its rows', async () => {
  const dir = scratch({
    'c.yaml':
      'model: si-network\nreplicas: 64\nparameters: { network: file, path: [list, matrix], beta: 1 }',
    list: '1 2\n1 3\n',
    matrix: '0 1 1\n1 0 0\n1 0 0\n',
  });
  expect((await succeed(dir, ...RUN)).stderr).toContain('4 of 4 blocks to compute, and 1 result');
  const seriesOn = (file) =>
    rowsOf(dir, 'series')
      .filter(({ path }) => path === file)
      .map(({ infected }) => infected);
  expect(seriesOn('list').length).toBeGreaterThan(1);
  expect(seriesOn('matrix')).toEqual(seriesOn('list'));
});

it('reads one file in two ways, beside another that needs no telling, from a table of cases', async () => {
  const dir = scratch({
    'c.yaml': 'model: network-measures\nparameters: { network: file }\ncases: cases.csv',
    'cases.csv':
      'path,source_column,target_column,notes\nnet,child,mother,\nnet,child,nurse,ward\nring,,,\n',
    net: 'child,mother,nurse\n1,11,21\n2,12,21\n3,12,21\n',
    ring: 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]',
  });
  expect((await succeed(dir, ...RUN)).stderr).toMatch(/warning: cases.csv:1: the column "notes"/);
  expect(rowsOf(dir, 'points')).toMatchObject([
    { path: 'net', target_column: 'mother', node_count: 5, link_count: 3 },
    { path: 'net', target_column: 'nurse', node_count: 4, link_count: 3 },
    { path: 'ring', target_column: null, node_count: 2, link_count: 1 },
  ]);
  await succeed(dir, 'verify', 'out', '--sample', '3');
});

it.each([
  ['{ network: file, path: book.xlsx }', /cannot read book.xlsx: it is a workbook/],
  ['{ network: file, path: cut.xml }', /^error: cut.xml:1: this is not well-formed XML/],
  ['{ network: star, nodes: 9, header: true }', /header is used only with network: file/],
  ['{ network: file, path: net }', /^error: net:2: "3" does not name two nodes/],
  ['{ network: file, path: gone }', /c.yaml:2:\d+: cannot read gone/],
  ['{ network: file, path: cut.gz }', /cannot read cut.gz: unexpected end/],
  ['{ network: star, nodes: 9, gamma: 2.5 }', /c.yaml:2:\d+: gamma is used only with network: ucm/],
  ['{ nodes: 100 }', /needs the parameter gamma/],
  ['{ nodes: 100, gamma: 2.5, k_min: 11 }', /c.yaml:2:\d+: for ucm, k_min must be at most/],
  ['{ nodes: 3e7, gamma: 2.5 }', /from 2 to 20000000/],
])('refuses %s before any work', async (parameters, message) => {
  const dir = scratch({
    'c.yaml': `model: sis-theory\nparameters: ${parameters}`,
    net: '1 2\n3\n4 5\n',
    'book.xlsx': 'PK\x03\x04\x14\x00',
    'cut.xml': '<graphml><graph>',
    'cut.gz': gzipSync('1 2\n').subarray(0, 14),
  });
  expect(await episweep(dir, ...RUN)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(dir, 'out'))).toBe(false);
});

it(
  'gives each kind of network only its own parameters, and averages samples in a scaling fit',
  { tags: 'slow' },
  async () => {
    const campaign = `model: sis-theory
parameters: { network: [ucm, star], nodes: [101, 401, 1601], gamma: 2.5, sample: [0, 1, 2] }
analysis: { scaling: { of: qmf, over: nodes } }`;
    const dir = scratch({ 'c.yaml': campaign });
    await succeed(dir, ...RUN, '--threads', '1');
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(campaign));
    expect(rowsOf(dir, 'points').map(({ sample }) => sample)).toEqual([
      null,
      null,
      null,
      0,
      1,
      2,
      0,
      1,
      2,
      0,
      1,
      2,
    ]);
    expect(rowsOf(dir, 'scaling')).toMatchObject([
      { network: 'star', gamma: null, exponent: expect.closeTo(-0.5, 2) },
      { network: 'ucm', gamma: 2.5, values: 3 },
    ]);
  },
);

it(
  'finishes a run that is longer than any one process lives, with the same bytes',
  { tags: 'slow' },
  async () => {
    const campaign =
      'model: sis-network\nparameters: { nodes: 3000, gamma: 2.5, lambda: 0.15, average: 200000 }';
    const dir = scratch({ 'c.yaml': campaign });
    const folder = join(dir, 'out', 'journal', 'snapshots');
    const saved = () =>
      (existsSync(folder) ? readdirSync(folder) : []).filter((name) => !name.startsWith('.'));
    const stamp = () =>
      saved()
        .map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.ino)
        .join();
    const reference = undisturbed(campaign);

    // Each process is killed as soon as it has saved, so only progress that is kept can end this.
    let lives = 0;
    for (let ending; ending?.code !== 0; lives++) {
      const before = stamp();
      const { child, done } = start(dir, ...RUN);
      await until(() => child.exitCode !== null || ![before, ''].includes(stamp()));
      child.kill('SIGKILL');
      ending = await done;
    }
    expect(lives).toBeGreaterThan(1);
    expect(tableHashes(join(dir, 'out'))).toEqual(await reference);
    expect(saved()).toEqual([]);
  },
);
