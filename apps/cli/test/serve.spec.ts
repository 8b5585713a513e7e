import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import {
  EPISWEEP,
  episweep,
  journalPath,
  journalSize,
  launch,
  SMALL,
  start,
  succeed,
  tableHashes,
  undisturbed,
  until,
} from './command.js';
import { openLink } from './link.js';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

async function serving() {
  const dir = scratch({ 'c.yaml': SMALL });
  const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'out');
  await until(() => existsSync(join(dir, 'out', 'access.json')));
  return { dir, coordinator, access: readJson(dir, 'out', 'access.json') };
}

it('keeps its secrets from others, and out of the finished folder', async () => {
  const { dir, coordinator, access } = await serving();
  const out = join(dir, 'out');
  expect(access.address).toMatch(/^127\.0\.0\.1:\d+$/);
  if (process.platform !== 'win32')
    expect(statSync(join(out, 'access.json')).mode & 0o777).toBe(0o600);
  await succeed(dir, 'work', '--access', 'out/access.json');
  const { code, stdout, stderr } = await coordinator.done;
  expect([code, stdout]).toEqual([0, expect.stringContaining('best-r2 estimates')]);
  expect(tableHashes(out)).toEqual(await undisturbed(SMALL));

  const files = readdirSync(out, { recursive: true }).filter((name) =>
    statSync(join(out, name)).isFile(),
  );
  const everything = stderr + files.map((name) => readFileSync(join(out, name), 'latin1')).join();
  expect([everything.includes(access.token), everything.includes('PRIVATE KEY')]).toEqual([
    false,
    false,
  ]);
  const late = await succeed(dir, 'work', '--access', 'out/access.json', '--patience', '2');
  expect(late.stderr).toContain('the campaign is complete');
});

it.runIf(
  Object.values(networkInterfaces()).some((all) => all.some(({ address }) => address === '::1')),
)('serves over IPv6', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const coordinator = start(dir, 'serve', 'c.yaml', '--out', 'out', '--advertise', '::1');
  const { stderr } = await succeed(dir, 'work', '--access', 'out/access.json');
  expect(stderr).toMatch(/working for the coordinator at \[::1\]:\d+/);
  expect((await coordinator.done).code).toBe(0);
});

it('gives nothing to a wrong token, takes nothing from a wrong certificate, and names an address that is dead', async () => {
  const { dir, coordinator, access } = await serving();
  await succeed(dir, 'access', access.address, 'stranger.json');
  const stranger = readJson(dir, 'stranger.json');
  const workWith = (changes) => {
    writeFileSync(join(dir, 'changed.json'), JSON.stringify({ ...access, ...changes }), {
      mode: 0o600,
    });
    return episweep(dir, 'work', '--access', 'changed.json', '--patience', '1');
  };
  const failure = (code, text) => ({ code, stderr: expect.stringContaining(text) });
  expect(await workWith({ token: stranger.token })).toMatchObject(
    failure(1, 'wrong or missing token'),
  );
  expect(await workWith({ token: undefined })).toMatchObject(
    failure(2, 'changed.json: "token" is missing'),
  );
  expect(await workWith({ certificate: undefined })).toMatchObject(
    failure(2, '"certificate" is missing'),
  );
  expect(await workWith({ certificate: stranger.certificate })).toMatchObject(
    failure(1, `${access.address} does not have the certificate`),
  );
  expect([coordinator.output.stderr.includes('joined'), journalSize(join(dir, 'out'))]).toEqual([
    false,
    0,
  ]);

  coordinator.child.kill('SIGTERM');
  await coordinator.done;
  expect(await workWith({})).toMatchObject(
    failure(1, `error: cannot reach the coordinator at ${access.address}: nothing is listening`),
  );
});

it(
  'serves with an access file made ahead of time, and resumes from the folder alone',
  { tags: 'slow' },
  async () => {
    const dir = scratch({ 'c.yaml': SMALL });
    const link = await openLink();
    await succeed(dir, 'access', `127.0.0.1:${link.port}`, 'secret.json');
    const serve = async (...campaign) => {
      const coordinator = start(
        dir,
        'serve',
        ...campaign,
        '--out',
        'out',
        '--access',
        'secret.json',
        '--listen',
        '127.0.0.1:0',
      );
      link.target = Number(
        (await until(() => /Listening on [\d.]+:(\d+)/.exec(coordinator.output.stderr)))[1],
      );
      return coordinator;
    };
    const first = await serve('c.yaml');
    first.child.kill('SIGTERM');
    await first.done;
    writeFileSync(join(dir, 'c.yaml'), 'edited');
    const second = await serve();
    await succeed(dir, 'work', '--access', 'secret.json');
    expect((await second.done).code).toBe(0);
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(SMALL));
  },
);

it('says so when its port is taken', async () => {
  const { port } = await openLink();
  const result = await episweep(
    scratch({ 'c.yaml': SMALL }),
    'serve',
    'c.yaml',
    '--out',
    'out',
    '--listen',
    `127.0.0.1:${port}`,
  );
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`error: cannot listen on 127.0.0.1:${port}: .*in use`),
  });
});

it.runIf(process.platform === 'linux' && availableParallelism() > 1).each([
  [
    'CPU affinity',
    [
      'taskset',
      '--cpu-list',
      /Cpus_allowed_list:\s*(\d+)/.exec(
        process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '',
      )?.[1],
    ],
    {},
  ],
  ["Slurm's variables", [], { SLURM_CPUS_PER_TASK: '1' }],
])('takes its thread count from %s', async (_, prefix, env) => {
  const { dir, coordinator } = await serving();
  await launch(
    dir,
    [...prefix, process.execPath, EPISWEEP, 'work', '--access', 'out/access.json'],
    env,
  ).done;
  expect((await coordinator.done).stderr).toContain('joined with 1 thread\n');
});

it('refuses a shard for which the memory is lacking', async () => {
  const dir = scratch({
    'c.yaml': SMALL.replace('size: 48', 'size: 8192').replace('[0, 0.4]', '0.4'),
  });
  const small = (...args) =>
    launch(dir, [process.execPath, EPISWEEP, ...args], { SLURM_MEM_PER_NODE: '500' }).done;
  const refusal = {
    code: 2,
    stderr: expect.stringMatching(/needs about \d{4} MiB of memory, and this worker has 3\d\d MiB/),
  };
  expect(await small('run', 'c.yaml', '--threads', '1')).toMatchObject(refusal);
  expect(readdirSync(dir)).toEqual(['c.yaml']);
  start(dir, 'serve', 'c.yaml', '--out', 'out');
  expect(await small('work', '--access', 'out/access.json', '--threads', '1')).toMatchObject(
    refusal,
  );
});

it('verifies tables and blocks, and finds a wrong one behind a sound checksum', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const out = join(dir, 'out');
  await succeed(dir, 'run', 'c.yaml', '--out', 'out');
  expect(
    (await succeed(dir, 'verify', 'out', '--sample', '5')).stdout.match(/same bytes again/g),
  ).toHaveLength(5);

  // By the layout in docs/results.md.
  const journal = readFileSync(journalPath(out));
  const end = 40 + journal.readUInt32LE(8);
  journal[end - 1] ^= 1;
  journal.writeUInt32LE(crc32(journal.subarray(40, end)), 12);
  journal.writeUInt32LE(crc32(journal.subarray(8, 40)), 4);
  writeFileSync(journalPath(out), journal);
  writeFileSync(join(out, 'points.arrow'), 'x', { flag: 'a' });
  const { code, stdout } = await episweep(dir, 'verify', 'out', '--sample', '100');
  expect([code, stdout.match(/^BAD.*/gm)]).toEqual([
    1,
    [
      expect.stringContaining('points.arrow does not match'),
      expect.stringContaining('gives other bytes'),
    ],
  ]);
});
