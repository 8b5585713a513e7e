import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { beforeAll, expect, it } from 'vitest';
import { computed, journalSize, launch, tableHashes, until } from './command.js';
import { buildToyCommand } from './toy-command.js';

let command;
beforeAll(async () => void (command = await buildToyCommand()));

const toy = (dir, args, env) => launch(dir, [...command, ...args.split(' ')], env);
const pointsIn = async (dir, out) =>
  JSON.parse((await toy(dir, `show ${out} points --format json`).done).stdout);

/** Runs c.yaml with `serve`, and a worker that has nothing but a copy of the access file. */
async function served(dir, options = '') {
  const coordinator = toy(dir, `serve c.yaml --out served${options}`);
  await until(() => existsSync(join(dir, 'served', 'access.json')));
  const elsewhere = scratch({ 'access.json': readFileSync(join(dir, 'served', 'access.json')) });
  return {
    coordinator,
    work: (env) => toy(elsewhere, 'work --access access.json --threads 2', env).done,
  };
}

async function expectSameAsLocal(dir) {
  await toy(dir, 'run c.yaml --out local').done;
  expect(tableHashes(join(dir, 'served'))).toEqual(tableHashes(join(dir, 'local')));
}

it("carries a result larger than gRPC's 4 MiB message", { tags: 'slow' }, async () => {
  const dir = scratch({
    'c.yaml': 'model: toy\nreplicas: 20\nparameters: { x: 0, width: 1200000 }',
  });
  const { coordinator, work } = await served(dir);
  expect([(await work()).code, (await coordinator.done).code]).toEqual([0, 0]);
  expect(journalSize(join(dir, 'served'))).toBeGreaterThan(2 * 8 * 1_200_000);
  expect((await pointsIn(dir, 'served'))[0].height_se).toBeGreaterThan(0);
  await expectSameAsLocal(dir);
});

it(
  'sends an input file by its content, and knows it by its content',
  { tags: 'slow' },
  async () => {
    const dir = scratch({
      'c.yaml': 'model: reader\nparameters: { path: [a.bin, b.bin] }',
      'a.bin': Buffer.alloc(5e6, 3),
      'b.bin': '',
    });
    const { coordinator, work } = await served(dir);
    renameSync(join(dir, 'a.bin'), join(dir, 'moved.bin'));
    expect([(await work()).code, (await coordinator.done).code]).toEqual([0, 0]);
    expect(await pointsIn(dir, 'served')).toMatchObject([
      { path: 'a.bin', height: 15e6 },
      { path: 'b.bin', height: 0 },
    ]);
    expect((await toy(dir, 'verify served').done).code).toBe(0);
    expect(await toy(dir, 'run c.yaml').done).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/c.yaml:2:21: cannot read a.bin/),
    });

    renameSync(join(dir, 'moved.bin'), join(dir, 'a.bin'));
    await expectSameAsLocal(dir);
    renameSync(join(dir, 'a.bin'), join(dir, 'moved.bin'));
    expect(computed(await toy(dir, 'run c.yaml --out local --set path=moved.bin').done)).toBe(0);
    writeFileSync(join(dir, 'moved.bin'), 'edited');
    expect(computed(await toy(dir, 'run c.yaml --out local --set path=moved.bin').done)).toBe(8);
  },
);

it(
  'keeps a lease through a shard that holds every thread for longer',
  { tags: 'slow' },
  async () => {
    const dir = scratch({
      'c.yaml': 'model: reader\nreplicas: 10\nparameters: { path: c.yaml, busy_ms: 7000 }',
    });
    const { coordinator, work } = await served(dir, ' --lease 3');
    expect((await work()).code).toBe(0);
    expect(await coordinator.done).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('silent'),
    });
  },
);

it('gives up a point that keeps throwing, names it, and finishes the rest', async () => {
  const dir = scratch({
    'c.yaml':
      'model: toy\nseed: 42\nreplicas: 20\nparameters: { x: 0.5, kind: [plain, broken, =1+1] }',
  });
  const { coordinator, work } = await served(dir);
  expect(await work()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('points that failed'),
  });
  expect(await coordinator.done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/kind=broken x=0.5, seed 42, block [01]: this toy is broken\n$/),
  });
  expect(await pointsIn(dir, 'served')).toMatchObject([
    { kind: '=1+1', replicas: 20 },
    { kind: 'broken', replicas: 0, height: null },
    { kind: 'plain', replicas: 20 },
  ]);
  expect((await toy(dir, 'status served').done).stdout).toContain('kept failing');
  await expectSameAsLocal(dir);
});

it('never mixes model versions', { tags: 'slow' }, async () => {
  const dir = scratch({ 'c.yaml': 'model: toy\nparameters: { x: 0 }' });
  const newer = { TOY_VERSION: '2' };
  const { coordinator, work } = await served(dir);
  expect(await work(newer)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('toy version 2 and the coordinator version 1'),
  });
  expect([(await work()).code, (await coordinator.done).code]).toEqual([0, 0]);

  expect((await toy(dir, 'show served points', newer).done).code).toBe(0);
  expect(await toy(dir, 'verify served', newer).done).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('8 of 8 blocks'),
  });
  expect(computed(await toy(dir, 'run c.yaml --out served', newer).done)).toBe(8);
});

it.each(['sharer', 'family\ndefinition: plain'])(
  'builds a lasting substrate once, for all threads and shards of %j',
  async (model) => {
    const dir = scratch({
      'c.yaml': `model: ${model}\nreplicas: 210\nparameters: { x: 0, noise: [1, 2, 3] }`,
    });
    expect((await toy(dir, 'run c.yaml --out local --threads 2').done).code).toBe(0);
    // The 21 blocks have counted from 0 to 20 only if they all had the same counter.
    expect((await pointsIn(dir, 'local')).map(({ height }) => height)).toEqual([10, 10, 10]);
  },
);
