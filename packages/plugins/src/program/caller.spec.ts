import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Caller } from './caller.js';

function shellCaller() {
  const [folder, caller] = [scratch(), new Caller()];
  onTestFinished(() => caller.end());
  const call = (script, { words = [], ...changes } = {}) =>
    caller.call({
      folder,
      executable: '/bin/sh',
      words: ['-c', script, 'sh', ...words],
      values: {},
      inputs: {},
      expected: { columns: ['x'], replicas: 1 },
      ...changes,
    });
  return { call, read: (name) => readFileSync(join(folder, name), 'utf8') };
}

const isRunning = (pid) =>
  existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));

it('passes each value as one argument, whatever it holds', async () => {
  const { call, read } = shellCaller();
  for (const text of ['a  b', `it's "$HOME" \`id\` \\n; *`, '{seed}', 'two\nlines', '-n', 'π~#']) {
    const result = await call('printf %s "$1" >got; echo $#', {
      words: ['{text}'],
      values: { text },
    });
    expect([[...result.printed.values], read('got')]).toEqual([[1], text]);
  }
});

it('gives each call an empty scratch folder, and each file its content', async () => {
  const { call, read } = shellCaller();
  for (const digit of ['3', '4']) {
    const { printed } = await call('echo "$1" >got; ls "$1"; touch "$1/7"; cat "$2" >/dev/stdout', {
      words: ['{scratch}', '{table}'],
      values: { table: digit },
      inputs: { table: Buffer.from(`${digit}\n`) },
    });
    expect([...printed.values]).toEqual([Number(digit)]);
    expect(existsSync(read('got').trim())).toBe(false);
  }
});

it.each([
  ['echo 1; echo why >/dev/stderr; exit 3', /^exited with code 3$/, 'why\n'],
  ['printf 0.; kill -SEGV $$', /^was killed by SIGSEGV/, expect.any(String)],
  ['echo nan; echo overflow >&2', /no mean/, 'overflow\n'],
  ['read line', /^exited with code 1$/, ''],
  ['yes 1', /more than the 1 row/, ''],
  ['cat /dev/zero', /a line of more than/, ''],
  ['seq 100000 >&2', /0 rows in place of 1/, expect.stringMatching(/^.{1,1500}100000\n$/s)],
  ['sleep 600 &', /0 rows .* ended before a process that it had started/, ''],
])('reports the fault of "%s", and goes on', async (script, fault, errors) => {
  const { call } = shellCaller();
  expect(await call(script)).toEqual({ fault: expect.stringMatching(fault), errors });
  expect([...(await call('echo 5')).printed.values]).toEqual([5]);
});

it.runIf(process.platform === 'linux')(
  'kills all that a program has started when its time is up',
  async () => {
    const { call, read } = shellCaller();
    const script = `trap '' TERM INT HUP; (sleep 600 & echo $! >pids); setsid sleep 600 & echo $! $$ >>pids; wait`;
    expect((await call(script, { timeoutSeconds: 2 })).fault).toBe('ran past its timeout of 2 s');
    const pids = read('pids').trim().split(/\s+/);
    expect(pids).toHaveLength(3);
    await vi.waitUntil(() => !pids.some(isRunning), { timeout: 30_000 });
  },
);
