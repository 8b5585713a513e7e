import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from '@episweep/model/test';
import { expect, onTestFinished, vi } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const EPISWEEP = join(ROOT, 'dist', 'episweep.js');

/**
 * Starts a process that ends with the test. `output` grows as it runs. A concurrent test passes its
 * own hook.
 */
export function launch(cwd, [program, ...args], env = {}, onFinished = onTestFinished) {
  const child = spawn(program, args, {
    cwd,
    // Nx forces colours on what it runs, but the command must print as it does for a user.
    env: { ...process.env, FORCE_COLOR: undefined, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, ...output })),
  );
  onFinished(async () => {
    child.kill('SIGKILL');
    await done;
  });
  return { child, output, done };
}

export const start = (cwd, ...args) => launch(cwd, [process.execPath, EPISWEEP, ...args]);

export const episweep = (cwd, ...args) => start(cwd, ...args).done;

export async function succeed(cwd, ...args) {
  const result = await episweep(cwd, ...args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 10 });

export function tableHashes(dir) {
  const names = readdirSync(dir).filter((name) => name.endsWith('.arrow'));
  expect(names).toContain('points.arrow');
  return Object.fromEntries(
    names.map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(dir, name)))
        .digest('hex'),
    ]),
  );
}

/** The journal's files, of which a compaction changes the names. */
const segmentsOf = (dir) =>
  (existsSync(join(dir, 'journal')) ? readdirSync(join(dir, 'journal')) : [])
    .filter((name) => name.startsWith('blocks-'))
    .map((name) => join(dir, 'journal', name));

export const journalPath = (dir) => segmentsOf(dir)[0];

export const journalSize = (dir) =>
  segmentsOf(dir).reduce(
    (sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

/** How many blocks a run said that it had to compute. */
export const computed = ({ stderr }) =>
  Number(/([\d,]+) of [\d,]+ blocks? to compute/.exec(stderr)[1].replaceAll(',', ''));

/** 48 blocks on both kernels, in well under a second. */
export const SMALL = `model: sir-spreading
replicas: 2048
parameters:
  size: 48
  steps: 30
  dilution: 0.2
  mobility: [0, 0.4]
  c: [0.1, 0.15, 0.2]
`;

/** The same with 960 blocks: a few seconds, so that there is time to disturb it. */
export const LONGER = SMALL.replace('2048', '40960');

/** A line for a campaign whose journal is to hold only its tallies. */
export const KEEP_NONE = 'keep: { outcomes: 0, courses: 0 }\n';

const references = new Map();

/** The tables' hashes after an undisturbed local run of a campaign. */
export async function undisturbed(campaign) {
  if (!references.has(campaign)) {
    const dir = scratch({ 'c.yaml': campaign });
    await succeed(dir, 'run', 'c.yaml', '--out', 'out');
    references.set(campaign, tableHashes(join(dir, 'out')));
  }
  return references.get(campaign);
}
