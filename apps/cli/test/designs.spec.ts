import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { journalSize, start, succeed, tableHashes, undisturbed, until } from './command.js';

const CAMPAIGN = `model: compartments
definition:
  stocks: { S: 30, I: 2, R: 0 }
  flows:
    - { from: S, to: I, rate: contact * S * I / 32 }
    - { from: I, to: R, rate: I }
parameters: { solver: gillespie, record_every: 0 }
design:
  points: 32
  ranges: { contact: { from: 0.5, to: 3 }, duration: { from: 100, to: 200 } }
  indices: [final_R]
precision: { of: final_R, tolerance: 3% }
`;

it(
  'finishes a killed design with a precision through serve and work, to the same bytes',
  { tags: 'slow' },
  async () => {
    const dir = scratch({ 'c.yaml': CAMPAIGN });
    const out = join(dir, 'out');
    const first = start(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '1');
    await until(() => journalSize(out) > 100_000);
    first.child.kill('SIGKILL');
    await first.done;

    const server = start(dir, 'serve', 'c.yaml', '--out', 'out');
    await until(() => existsSync(join(out, 'access.json')));
    start(dir, 'work', '--access', 'out/access.json', '--threads', '2');
    expect((await server.done).code).toBe(0);
    expect(tableHashes(out)).toEqual(await undisturbed(CAMPAIGN));

    const { stdout } = await succeed(dir, 'show', 'out', 'indices', '--format', 'json');
    const inert = JSON.parse(stdout).find(({ parameter }) => parameter === 'duration');
    expect(Math.abs(inert.total)).toBeLessThan(3 * inert.total_se);
    expect(inert.total_se).toBeLessThan(0.01);
  },
);
