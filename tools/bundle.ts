// Bundles the workspace into dist/, which needs only piscina beside it at run time.
import { chmodSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';

const root: string = fileURLToPath(new URL('..', import.meta.url));
const dist: string = join(root, 'dist');

const shared = {
  absWorkingDir: root,
  outdir: dist,
  write: false,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  // Prefer packages' ES modules, of which only the used parts are kept.
  mainFields: ['module', 'main'],
  // Piscina starts its threads from a file of its own.
  external: ['piscina'],
  banner: {
    js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
  },
  logLevel: 'warning',
} satisfies BuildOptions;

const builds = await Promise.all([
  build({ ...shared, entryPoints: { episweep: 'apps/cli/src/main.ts' }, splitting: true }),
  // On its own, so that a thread loads the models and nothing else.
  build({ ...shared, entryPoints: { thread: 'apps/cli/src/thread.ts' } }),
]);

// Each file is replaced whole, because a campaign may be running from this folder.
const files = builds.flatMap(({ outputFiles }) => outputFiles);
mkdirSync(dist, { recursive: true });
for (const { path, contents } of files) {
  writeFileSync(`${path}.draft`, contents);
  if (basename(path) === 'episweep.js') chmodSync(`${path}.draft`, 0o755);
  renameSync(`${path}.draft`, path);
}
for (const name of readdirSync(dist)) {
  if (!files.some(({ path }) => basename(path) === name))
    rmSync(join(dist, name), { recursive: true });
}
