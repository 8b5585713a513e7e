import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogue } from '@episweep/library/catalogue';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { episweep, SMALL, succeed } from './command.js';

it('lists every model', async () => {
  const { stdout } = await succeed(scratch(), 'models');
  for (const { summary } of catalogue) expect(stdout).toContain(summary);
});

it.each(catalogue.map((model) => [model.name, model]))(
  'describes %s, and starts a campaign for it',
  async (name, model) => {
    const dir = scratch();
    const { stdout } = await succeed(dir, 'models', name);
    for (const { description } of Object.values(model.parameters ?? {}))
      expect(stdout).toContain(description);
    for (const preset of Object.keys(model.presets ?? {})) expect(stdout).toContain(preset);
    writeFileSync(join(dir, 'c.yaml'), (await succeed(dir, 'init', name)).stdout);
    expect(await succeed(dir, 'plan', 'c.yaml')).toMatchObject({
      stdout: expect.stringContaining(name),
      stderr: '',
    });
  },
);

it('plans 10⁸ replicas without writing anything', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  const { stdout } = await succeed(dir, 'plan', 'c.yaml', '--set', 'replicas=1e8');
  expect(stdout).toMatch(
    /points +6\nreplicas +600,000,000 .*\nblocks +2,343,750\nshards +[\d,]+\nCPU time +about/,
  );
  expect(readdirSync(dir)).toEqual(['c.yaml']);
});

it('plans all rounds of a search', async () => {
  const search = { between: [0.5, 0.7], tolerance: 0.001 };
  const dir = scratch({ 'c.json': JSON.stringify({ model: 'site-percolation', search }) });
  const planAt = async (tolerance) =>
    JSON.parse(
      (await succeed(dir, 'plan', 'c.json', '--json', '--set', `search.tolerance=${tolerance}`))
        .stdout,
    );
  const [loose, tight] = [await planAt(1e-4), await planAt(1e-7)];
  expect(loose).toMatchObject({ is_first_round: false, doubts: [], cells_over_budget: 0 });
  expect(tight).toMatchObject({ replicas: 1e7, cells_over_budget: 1 });
  expect(tight.cpu_seconds).toBeGreaterThan(10 * loose.cpu_seconds);
});

it('shows and reports a finished folder, and refuses one from a newer format', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  await succeed(dir, 'run', 'c.yaml', '--out', 'out');
  expect((await succeed(dir, 'status', 'out')).stdout).toMatch(
    /state +complete\nprogress +100% +12,288 replicas of 6 points/,
  );
  const lines = (await succeed(dir, 'show', 'out', 'series')).stdout.split('\n');
  expect(lines[0].split(/ +/)).toEqual([
    'size',
    'steps',
    'dilution',
    'mobility',
    'c',
    't',
    'infected',
    'density',
    'survival',
    'spread',
  ]);
  expect(lines[2].split(/ +/)[6]).toMatch(/^1\.\d+\(\d+\)$/);
  expect(await episweep(dir, 'show', 'out', 'point')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "points"'),
  });

  const path = join(dir, 'out', 'manifest.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace(/"format": \d+/, '"format": 99'));
  for (const args of [
    ['show', 'out', 'points'],
    ['run', 'c.yaml', '--out', 'out'],
  ]) {
    expect(await episweep(dir, ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('format 99'),
    });
  }
});

it('lists the tables of a folder, and says what a best-r2 answer is wherever it is shown', async () => {
  const dir = scratch({ 'c.yaml': SMALL });
  cpSync(join(import.meta.dirname, 'fixtures', 'format-1-lattice', 'out'), join(dir, 'old'), {
    recursive: true,
  });
  const caveat = /not give the true critical point.* below the true c.*method: asymptotic/s;
  expect((await succeed(dir, 'run', 'c.yaml', '--out', 'out')).stderr).toMatch(caveat);
  expect((await succeed(dir, 'show', 'out')).stdout).toMatch(
    /^table +rows +results\npoints +6 +theta, r2.*\nseries +186 +t, infected.*\ncritical +2 +c, theta/,
  );
  for (const folder of ['out', 'old']) {
    const shown = await succeed(dir, 'show', folder, 'critical', '--format', 'json');
    expect([JSON.parse(shown.stdout).length, shown.stderr]).toEqual([
      2,
      expect.stringMatching(caveat),
    ]);
    await succeed(dir, 'report', folder);
    const page = readFileSync(join(dir, folder, 'report.html'), 'utf8');
    expect(page).toMatch(caveat);
    expect(page).toMatch(/<h2>\s*The c with the best r²/);
  }
});
