import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it, onTestFinished } from 'vitest';
import { Lock, lockHolder } from './lock.js';
import { thisProcess } from './owner.js';

const QUICK = { beatMs: 100, staleMs: 1000 };
/** Long enough that a test which waits for it fails. */
const NEVER_STALE = { beatMs: 100, staleMs: 3_600_000 };
const REMOTE = 'lock-77-5-0123456789ab-node42';

it('admits one holder at a time', async () => {
  const dir = scratch();
  const lock = await Lock.acquire(dir);
  await expect(Lock.acquire(dir)).rejects.toThrow(`is in use by process ${process.pid}`);
  expect(await lockHolder(dir)).toMatchObject({ pid: process.pid });
  lock.release();
  expect(await lockHolder(dir)).toBeUndefined();
  (await Lock.acquire(dir)).release();
});

it('does not wait for a dead process on this host', async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  const dir = scratch({ [`lock-${pid}-1-${thisProcess().system}-here`]: '' });
  const lock = await Lock.acquire(dir, NEVER_STALE);
  expect([readdirSync(dir).length, lock.mayHaveDisplacedOwner]).toEqual([1, false]);
  lock.release();
});

it.runIf(process.platform === 'linux')(
  'is not fooled by a process id that was reused',
  async () => {
    const dir = scratch({ [`lock-${process.ppid}-1-${thisProcess().system}-here`]: '' });
    (await Lock.acquire(dir, NEVER_STALE)).release();
    expect(readdirSync(dir)).toEqual([]);
  },
);

it.each([0, -86_400, 86_400])(
  'respects a live owner on another host, whose clock is off by %i s',
  async (offset) => {
    const dir = scratch();
    let beats = 0;
    const beat = () => {
      writeFileSync(join(dir, REMOTE), String(++beats));
      utimesSync(join(dir, REMOTE), 0, Date.now() / 1000 + offset);
    };
    const heart = setInterval(beat, QUICK.beatMs);
    onTestFinished(() => clearInterval(heart));
    beat();
    await expect(Lock.acquire(dir, QUICK)).rejects.toThrow('is in use by process 77 on node42');
    expect(readdirSync(dir)).toEqual([REMOTE]);
  },
);

it('takes over from an owner on another host once its heartbeat has stopped', async () => {
  const dir = scratch({ [REMOTE]: '9' });
  const lock = await Lock.acquire(dir, QUICK);
  expect(lock.mayHaveDisplacedOwner).toBe(true);
  lock.release();
  expect(readdirSync(dir)).toEqual([]);
});

it('does not sit out the timeout for a claim that is long silent', async () => {
  const dir = scratch({ [REMOTE]: '9' });
  utimesSync(join(dir, REMOTE), 0, 0);
  (await Lock.acquire(dir, NEVER_STALE)).release();
  expect(readdirSync(dir)).toEqual([]);
});

it('tells an owner that was displaced', async () => {
  const dir = scratch();
  const lock = await Lock.acquire(dir, QUICK);
  rmSync(join(dir, readdirSync(dir)[0]));
  expect(() => lock.assertHeld()).toThrow('taken over');
  lock.release();
});
