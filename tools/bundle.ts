// Bundles the workspace into dist/, which needs only the root package's dependencies at run time.
import { chmodSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const root: string = fileURLToPath(new URL('..', import.meta.url));
const dist: string = join(root, 'dist');

const shared = {
  absWorkingDir: root,
  outdir: dist,
  write: false,
  bundle: true,
  logLevel: 'warning',
} satisfies BuildOptions;

const forNode = {
  ...shared,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  // Node reads and parses all of this at each start. Names stay as they are, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  // Prefer packages' ES modules, of which only the used parts are kept.
  mainFields: ['module', 'main'],
  // Piscina starts its threads from a file of its own.
  external: ['piscina'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
} satisfies BuildOptions;

/** The packages import some of Node's modules for parts that a page never calls. */
const withoutNode: Plugin = {
  name: 'without-node',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path }) =>
      path === 'node:crypto'
        ? { path: join(root, 'apps/explore/src/crypto.ts') }
        : { path, namespace: 'absent' },
    );
    bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({
      contents: 'module.exports = {}',
    }));
  },
};

const builds = await Promise.all([
  build({
    ...forNode,
    entryPoints: { episweep: 'apps/cli/src/main.ts', 'run-child': 'apps/library/src/run-child.ts' },
    splitting: true,
  }),
  // On its own, so that a thread loads the models and nothing else.
  build({ ...forNode, entryPoints: { thread: 'apps/library/src/thread.ts' } }),
  build({
    ...forNode,
    entryPoints: { 'calling-thread': 'packages/plugins/src/program/calling-thread.ts' },
  }),
  // Its tables must be of the same Arrow library as the caller's.
  build({
    ...forNode,
    entryPoints: { index: 'apps/library/src/index.ts' },
    external: ['piscina', 'apache-arrow'],
  }),
  build({
    ...shared,
    entryPoints: {
      'report.page': 'packages/report/src/browser/main.ts',
      'explore.page': 'apps/explore/src/main.ts',
    },
    format: 'iife',
    target: 'es2022',
    minify: true,
    plugins: [withoutNode],
  }),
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
