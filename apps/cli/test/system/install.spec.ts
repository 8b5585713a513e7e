import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import { launch, ROOT } from '../command.js';

// What `npm test` sets for its scripts must not reach the installs.
const ENV = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(config_(local_prefix|ignore)|package|lifecycle)/.test(name))
    .map((name) => [name, undefined]),
);

async function sh(cwd, ...command) {
  const { code, stdout, stderr } = await launch(cwd, command, ENV).done;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

const npm = (cwd, ...args) =>
  sh(cwd, 'npm', ...args, '--prefer-offline', '--no-audit', '--no-fund');

/** The working tree as a repository of its own, with nothing built or installed. */
async function checkout() {
  const dir = scratch();
  const files = await sh(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  const deleted = (await sh(ROOT, 'git', 'ls-files', '-z', '--deleted')).split('\0');
  for (const file of files.split('\0').filter((name) => !deleted.includes(name)))
    cpSync(join(ROOT, file), join(dir, file));
  await sh(dir, 'git', 'init', '-q');
  await sh(dir, 'git', 'add', '-A');
  await sh(
    dir,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-qm',
    'Test',
  );
  return dir;
}

const PROGRAM = `import { run, type RunProgress } from 'episweep';
import type { Float64 } from 'apache-arrow';
const results = await run({ model: 'compartments', definition: 'sis' }, { onProgress: (progress: RunProgress) => progress.fraction });
const r0: number | null | undefined = (await results.table<{ r0: Float64 }>('points')).getChild('r0')?.get(0);
console.log(r0);
// @ts-expect-error The types are more than any.
export const wrong = () => run('c.yaml', { threads: 'two' });
`;

// A user's own test of a model calls its members, so their types must stay callable in the same way.
const MODEL_TEST = `import model from './model.js';
declare const point: Parameters<NonNullable<typeof model.estimate>>[1];
declare const blocks: Parameters<NonNullable<typeof model.simulate>>;
export const rows = () => model.estimate?.({ infected: new Float64Array(1) }, point, {});
export const first = (): number | undefined => model.simulate?.(...blocks)[0].infected[0];
`;

async function useCommand(dir, bin, home) {
  const args = ['--set', 'duration=20', '--set', 'tolerance=0.2'];
  expect(
    await sh(dir, bin, 'run', join(home, 'examples', 'contact-process.yaml'), ...args),
  ).toContain('converged');
  expect(readdirSync(join(dir, 'results', 'contact-process'))).toContain('report.html');
}

async function useLocally(source) {
  const dir = scratch({
    'package.json': '{ "type": "module" }',
    'program.ts': PROGRAM,
    'model-test.ts': MODEL_TEST,
  });
  await npm(dir, 'install', source);
  const home = join(dir, 'node_modules', 'episweep');
  await useCommand(dir, join(dir, 'node_modules', '.bin', 'episweep'), home);
  cpSync(join(home, 'examples', 'contact-process.ts'), join(dir, 'model.ts'));
  const options = { strict: true, module: 'nodenext', target: 'es2022', skipLibCheck: true };
  writeFileSync(
    join(dir, 'tsconfig.json'),
    JSON.stringify({
      compilerOptions: options,
      files: ['program.ts', 'model.ts', 'model-test.ts'],
    }),
  );
  await sh(dir, join(ROOT, 'node_modules', '.bin', 'tsc'));
  expect(await sh(dir, process.execPath, 'program.js')).toBe('3\n');
}

it('installs from a packed file', async () => {
  const dir = await checkout();
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
  const file = (await npm(dir, 'pack')).trim().split('\n').at(-1);
  rmSync(join(dir, 'node_modules'));
  await useLocally(join(dir, file));
});

it('installs from a git URL', async () => {
  await useLocally(`git+file://${await checkout()}`);
});

it('installs from a git URL globally', async () => {
  const prefix = scratch();
  await npm(
    prefix,
    'install',
    '--global',
    '--prefix',
    prefix,
    '--install-links',
    `git+file://${await checkout()}`,
  );
  await useCommand(
    scratch(),
    join(prefix, 'bin', 'episweep'),
    join(prefix, 'lib', 'node_modules', 'episweep'),
  );
});
