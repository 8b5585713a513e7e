import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import {
  computed,
  EPISWEEP,
  episweep,
  journalSize,
  KEEP_NONE,
  launch,
  LONGER,
  succeed,
  tableHashes,
  undisturbed,
  until,
} from '../command.js';

const RUN = ['run', 'c.yaml', '--out', 'out', '--threads', '1'];

it('stops clearly on a full disk, and resumes when there is room', async () => {
  const dir = scratch({ 'c.yaml': LONGER + KEEP_NONE });
  mkdirSync(join(dir, 'out'));
  const script = `mount -t tmpfs -o size=300k tmpfs out
    "$@"; echo "exit $?" >&2
    mount -o remount,size=10m out
    "$@" 2> resumed && cp -r out copy && cat resumed`;
  const words = [
    'unshare',
    '--mount',
    'bash',
    '-c',
    script,
    '-',
    process.execPath,
    EPISWEEP,
    ...RUN,
  ];
  const { code, stdout, stderr } = await launch(dir, words).done;
  expect(stderr).toMatch(
    /error: cannot write .*: the disk is full. Finished work is kept.*\nexit 1\n$/,
  );
  expect(code).toBe(0);
  expect(computed({ stderr: stdout })).toBeLessThan(700);
  expect(tableHashes(join(dir, 'copy'))).toEqual(await undisturbed(LONGER + KEEP_NONE));
});

it('respects an owner on another host, and displaces it only when it has long been silent', async () => {
  const dir = scratch({ 'c.yaml': LONGER });
  const out = join(dir, 'out');
  // Another host name and process table: all that the two have in common is the folder.
  const elsewhere = ['unshare', '--uts', '--pid', '--mount-proc', '--fork', '--kill-child'];
  const script = 'echo far-node > /proc/sys/kernel/hostname; "$@"; exit $?';
  const far = launch(dir, [
    ...[...elsewhere, 'bash', '-c', script, '-'],
    ...[process.execPath, EPISWEEP, ...RUN, '--set', 'replicas=1e8'],
  ]);
  await until(() => journalSize(out) > 0);
  expect(await episweep(dir, ...RUN)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/in use by process \d+ on far-node/),
  });

  const childOf = (pid) => Number(execFileSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' }));
  const owner = childOf(childOf(far.child.pid));
  process.kill(owner, 'SIGSTOP');
  await succeed(dir, ...RUN);
  process.kill(owner, 'SIGCONT');
  expect(await far.done).toMatchObject({ code: 1, stderr: expect.stringContaining('taken over') });

  expect(tableHashes(out)).toEqual(await undisturbed(LONGER));
  expect(readdirSync(join(out, 'journal'))).toContain('blocks-0002.bin');
  await succeed(dir, 'verify', 'out');
});
