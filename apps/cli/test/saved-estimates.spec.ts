// A coordinator that is stopped while it writes the tables leaves its slow estimates to the next one.
import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { launch, EPISWEEP, start, succeed, tableHashes, until } from './command.js';

/** Each call of `estimate` leaves a line in a file. With SLOW set it takes long, and the call numbered STALL never ends. */
const MODEL = `import { appendFileSync, readFileSync } from 'node:fs';
import { defineModel } from 'episweep';
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
export default defineModel({
  name: 'slow-estimate',
  parameters: { x: { type: 'real', description: '', default: 1 } },
  analysis: { scale: { type: 'real', description: '', default: 1 } },
  tables: { points: { y: '' }, series: { z: '' } },
  tallyShape: () => ({ s: 1 }),
  replica: ({ x }, random, tally) => void (tally.s[0] += x * random()),
  estimate({ s }, _, { scale }) {
    appendFileSync('calls', '.');
    if (readFileSync('calls').length >= Number(process.env.STALL)) sleep(Infinity);
    if (process.env.STALL) sleep(105);
    return { points: { y: scale * s[0] }, series: { z: Float64Array.of(s[0], NaN, 1 / 3) } };
  },
});`;

/** Two blocks, so that a point takes three calls: one on both, and one without each. */
const CAMPAIGN = 'model: ./model.ts\nreplicas: 128\nparameters: { x: [1, 2, 3] }';
const RUN = ['run', 'c.yaml', '--threads', '1', '--out'];

const callsIn = (dir) =>
  existsSync(join(dir, 'calls')) ? readFileSync(join(dir, 'calls')).length : 0;

/** Starts writing the tables of `out`, and returns when a call of `estimate` has stalled. */
async function stallAt(dir, call) {
  rmSync(join(dir, 'calls'));
  const run = launch(dir, [process.execPath, EPISWEEP, ...RUN, 'out'], { STALL: String(call) });
  await until(() => callsIn(dir) === call);
  return run;
}

async function stopAt(dir, call, signal = 'SIGKILL') {
  const { child, done } = await stallAt(dir, call);
  child.kill(signal);
  expect(await done).toMatchObject({ signal });
}

/** Returns how many calls of `estimate` it took. */
async function finish(dir, out, ...more) {
  rmSync(join(dir, 'calls'), { force: true });
  await succeed(dir, ...RUN, out, ...more);
  return callsIn(dir);
}

async function finishedFolder() {
  const dir = scratch({ 'model.ts': MODEL, 'c.yaml': CAMPAIGN });
  await finish(dir, 'out');
  return { dir, out: join(dir, 'out'), expected: tableHashes(join(dir, 'out')) };
}

it('goes on within a point after SIGTERM and kill -9, to the same bytes, and then tidies up', async () => {
  const { dir, out, expected } = await finishedFolder();
  const files = readdirSync(out, { recursive: true });
  rmSync(join(out, 'points.arrow'));
  await stopAt(dir, 3, 'SIGTERM');
  // A write that was cut short must not hide the records after it.
  const path = join(out, 'journal', 'estimates.bin');
  appendFileSync(path, readFileSync(path).subarray(0, 40));
  await stopAt(dir, 4);
  expect(await finish(dir, 'out')).toBe(9 - 2 - 3);
  expect(tableHashes(out)).toEqual(expected);
  expect(readdirSync(out, { recursive: true })).toEqual(files);
});

it('says how far the tables are', { tags: 'slow' }, async () => {
  const { dir } = await finishedFolder();
  await stallAt(dir, 7);
  await until(async () =>
    (await start(dir, 'status', 'out').done).stdout.includes('writing tables: 2/3 points'),
  );
});

it('uses no estimate of another analysis, seed, length or model', { tags: 'slow' }, async () => {
  const { dir, out } = await finishedFolder();
  await stopAt(dir, 9);
  const expectFresh = async (name, ...settings) => {
    cpSync(out, join(dir, name), { recursive: true });
    await finish(dir, name, ...settings);
    await finish(dir, `fresh-${name}`, ...settings);
    expect(tableHashes(join(dir, name)), name).toEqual(tableHashes(join(dir, `fresh-${name}`)));
  };
  await expectFresh('analysis', '--set', 'scale=2');
  await expectFresh('seed', '--set', 'seed=7');
  await expectFresh('longer', '--set', 'replicas=192');
  writeFileSync(join(dir, 'model.ts'), MODEL.replace('scale * s[0]', '-s[0]'));
  await expectFresh('model');
});

it(
  'gives the same bytes wherever the saved estimates are cut or damaged',
  { tags: 'slow' },
  async () => {
    const { dir, out, expected } = await finishedFolder();
    await stopAt(dir, 9);
    const path = join(out, 'journal', 'estimates.bin');
    const saved = readFileSync(path);
    const firstLength = saved.readUInt32LE(4);
    const flipped = (...places) =>
      saved.map((byte, at) => (places.includes(at) ? byte ^ 0x11 : byte));
    // These are the bytes of 1/3, which every record holds.
    const everyValue = Array.from(saved.keys()).filter((at) => saved[at] === 0x55);
    for (const bytes of [
      flipped(4),
      flipped(firstLength + 24),
      flipped(...everyValue),
      saved.subarray(0, saved.length >> 1),
      Buffer.alloc(saved.length),
    ]) {
      writeFileSync(path, bytes);
      expect(await finish(dir, 'out')).toBeGreaterThan(0);
      expect(tableHashes(out)).toEqual(expected);
    }
  },
);
