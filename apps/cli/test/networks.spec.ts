import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratch } from '@episweep/core/test';
import pl from 'nodejs-polars';
import { expect, it } from 'vitest';
import { episweep, start, succeed, tableHashes, undisturbed, until } from './command.js';

const RUN = ['run', 'c.yaml', '--out', 'out'];
const rowsOf = (dir, table) =>
  pl.readIPC(readFileSync(join(dir, 'out', `${table}.arrow`))).toRecords();

it('gives the same bytes however a network file is saved, and computes nothing anew', async () => {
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
    expect((await succeed(dir, ...RUN)).stderr).toContain('0 of 4 blocks to compute');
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
});

it.each([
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
    'cut.gz': gzipSync('1 2\n').subarray(0, 14),
  });
  expect(await episweep(dir, ...RUN)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(dir, 'out'))).toBe(false);
});

it('gives each kind of network only its own parameters, and averages samples in a scaling fit', async () => {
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
});

it('finishes a run that is longer than any one process lives, with the same bytes', async () => {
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
});
