// Real workers that die: by a point that kills its process, or by being told to stop.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { start, succeed, until } from './command.js';

/** The point x = 3 kills its process. The point x = 9 says that it has begun, and waits for the file `go`. */
const MODEL = `import { appendFileSync, existsSync } from 'node:fs';
export default {
  name: 'deadly',
  parameters: { x: { type: 'real' } },
  tables: { points: { y: '' } },
  replica({ x }, random, tally) {
    if (x === 3) process.kill(process.pid, 'SIGKILL');
    if (x === 9 && !existsSync('go')) appendFileSync('begun', '.');
    while (x === 9 && !existsSync('go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    tally.y[0] = x * random();
  },
};`;

function setUp(x, replicas) {
  const campaign = `model: ./model.js\nreplicas: ${replicas}\nparameters: { x: [${x}] }`;
  const dir = scratch({ 'model.js': MODEL, 'c.yaml': campaign, begun: '' });
  return {
    dir,
    coordinator: start(dir, 'serve', 'c.yaml', '--out', 'out'),
    work: () => start(dir, 'work', '--access', 'out/access.json', '--threads', '2'),
    points: async () =>
      JSON.parse((await succeed(dir, 'show', 'out', 'points', '--format', 'json')).stdout),
  };
}

it(
  'gives up a point that kills its workers, names it, and finishes the rest',
  { tags: 'slow' },
  async () => {
    const { coordinator, work, points } = setUp([1, 2, 3, 4, 5, 6], 64 * 200);
    let deaths = 0;
    while ((await work().done).signal === 'SIGKILL') expect(++deaths).toBeLessThan(9);
    const { code, stderr } = await coordinator.done;
    expect(code).toBe(1);
    expect(stderr).toMatch(/was killed or lost its connection, while it held .*x=/);
    expect(stderr).toMatch(
      /1 point kept failing.*\n {2}x=3, seed 1, block \d+: it killed its worker/,
    );
    expect((await points()).map(({ replicas }) => replicas / 64)).toEqual([
      200, 200, 0, 200, 200, 200,
    ]);
  },
);

it('never blames a point for workers that are told to stop', { tags: 'slow' }, async () => {
  const { dir, coordinator, work, points } = setUp([9], 64);
  for (let stops = 1; stops <= 6; stops++) {
    const { child, done } = work();
    await until(() => readFileSync(join(dir, 'begun')).length === stops);
    child.kill(stops % 2 === 0 ? 'SIGINT' : 'SIGTERM');
    await done;
  }
  writeFileSync(join(dir, 'go'), '');
  expect((await work().done).code).toBe(0);
  expect(await coordinator.done).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('was killed'),
  });
  expect(await points()).toMatchObject([{ replicas: 64 }]);
});
