// Hooks that let Node itself import the source in tests. Vitest's own loader turns each use of an
// import into a call of a getter, and tsx names each closure as it is made. Both slow the kernels.
import { readFile } from 'node:fs/promises';
import { register } from 'node:module';
import { URL } from 'node:url';
import { isMainThread } from 'node:worker_threads';

// Node loads this file a second time, on the thread that runs the hooks.
if (isMainThread) register(import.meta.url);

/** The source names its neighbours by `.js`, as TypeScript asks. */
export function resolve(specifier, context, next) {
  const isNeighbour = context.parentURL?.endsWith('.ts') && specifier.startsWith('.');
  return next(isNeighbour ? specifier.replace(/\.js$/, '.ts') : specifier, context);
}

export async function load(url, context, next) {
  if (!url.endsWith('.ts')) return next(url, context);
  const { transform } = await import('esbuild');
  const { code } = await transform(await readFile(new URL(url), 'utf8'), {
    loader: 'ts',
    target: 'node20',
    sourcefile: url,
    sourcemap: 'inline',
    // As in the bundle, the source may call `require` to load a library only when it is needed.
    banner:
      "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  });
  return { format: 'module', source: code, shortCircuit: true };
}
