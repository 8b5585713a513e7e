import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { computed, episweep, journalPath, succeed, tableHashes, undisturbed } from './command.js';

const campaign = (replicas, keep) => `model: compartments
definition: sir
replicas: ${replicas}
parameters: { solver: gillespie, N0: 200, I0: 1, beta: 2, gamma: 1, duration: 30, record_every: 10 }
${keep}
`;

it(
  'keeps more, and mends lost replicas, with the bytes of a fresh run',
  { tags: 'slow' },
  async () => {
    const larger = campaign(12_000, 'keep: { outcomes: all, courses: 3000 }');
    const dir = scratch({ 'few.yaml': campaign(8000, ''), 'more.yaml': larger });
    const run = (file) => succeed(dir, 'run', file, '--out', 'out');
    expect((await run('few.yaml')).stderr).toMatch(
      /mean of final_R, about \d+.* between two modes/,
    );
    const manifest = JSON.parse(readFileSync(join(dir, 'out', 'manifest.json'), 'utf8'));
    expect(manifest.kept_example).toMatchObject({ of: 'final_R', point: { solver: 'gillespie' } });
    const grown = await run('more.yaml');
    expect(computed(grown)).toBe(250);
    expect(grown.stderr).toMatch(/; 181 to run again/);
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(larger));

    const path = journalPath(join(dir, 'out'));
    const journal = readFileSync(path);
    journal[journal.indexOf('@outcomes') + 20] ^= 1;
    writeFileSync(path, journal);
    expect(await episweep(dir, 'verify', 'out')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/BAD +the journal lacks the kept replicas of/),
    });
    expect(computed(await run('more.yaml'))).toBe(0);
    expect(tableHashes(join(dir, 'out'))).toEqual(await undisturbed(larger));
    await succeed(dir, 'verify', 'out');
  },
);

it(
  'keeps the replicas of an older folder when asked, and changes no mean',
  { tags: 'slow' },
  async () => {
    const dir = scratch();
    cpSync(join(import.meta.dirname, 'fixtures', 'format-1-many-blocks'), dir, { recursive: true });
    const { 'points.arrow': points } = tableHashes(join(dir, 'out'));
    for (const out of ['out', 'fresh'])
      await succeed(dir, 'run', 'campaign.yaml', '--out', out, '--set', 'outcomes=all');
    expect(tableHashes(join(dir, 'out'))).toMatchObject({
      ...tableHashes(join(dir, 'fresh')),
      'points.arrow': points,
      'outcomes.arrow': expect.any(String),
    });
  },
);

it.for(['zero\nlast_time: 5', 'last'])(
  'keeps the courses of a program, with after_end: %j',
  { tags: 'slow' },
  async (afterEnd) => {
    const dir = scratch({
      'walk.sh': `x=$1 i=0
while [ $((i += 1)) -le "$2" ]; do
  t=0
  while echo "$t $((x % 10)) $((t + 1))"; x=$((x * 48271 % 2147483647)); [ $((x % 3)) != 0 ] && [ $t -lt 5 ]; do t=$((t + 1)); done
done
`,
      'walk.yaml': `command: [sh, walk.sh, "{seed}", "{replicas}"]
parameters: {}
columns: { t: Time, digit: A digit, rows: Rows so far }
replicas_per_call: 20
after_end: ${afterEnd}
`,
      'c.yaml': 'model: ./walk.yaml\nreplicas: 160\nkeep: { courses: all }',
    });
    await succeed(dir, 'run', 'c.yaml', '--out', 'out');
    const [points, series, outcomes, courses] = await Promise.all(
      ['points', 'series', 'outcomes', 'courses'].map(async (table) =>
        JSON.parse((await succeed(dir, 'show', 'out', table, '--format', 'json')).stdout),
      ),
    );
    for (const name of ['digit', 'rows']) {
      expect(mean(outcomes.map((row) => row[name]))).toBeCloseTo(points[0][name], 12);
      expect(series.at(-1)[name]).toBeCloseTo(points[0][name], 12);
      for (const ofTime of series) {
        const values = courses.filter(({ t }) => t === ofTime.t).map((row) => row[name]);
        expect(mean(values)).toBeCloseTo(ofTime[name], 12);
      }
    }
    await succeed(dir, 'verify', 'out', '--model', 'walk.yaml');
  },
);
