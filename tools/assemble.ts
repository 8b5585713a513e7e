// Compiles the AssemblyScript kernels into modules that are committed, so that users need no compiler.
// They import shared code from packages/model/assembly.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { main as compile } from 'assemblyscript/asc';

const KERNELS: readonly (readonly [project: string, entry: string])[] = [
  ['contagion', 'attempts'],
  ['contagion', 'metapopulation/rounds'],
  ['lattice', 'agents'],
  ['network', 'contagion'],
];

const FLAGS: readonly string[] = [
  ...[
    '--optimizeLevel',
    '3',
    '--shrinkLevel',
    '0',
    '--noAssert',
    '--uncheckedBehavior',
    'always',
    '--use',
    'abort=',
  ],
  ...['--runtime', 'stub', '--enable', 'simd', '--importMemory', '--noExportMemory'],
];

/** TypeScript's tools allow no decorator on a function, so there the source has `@inline` as a comment. */
function readSource(name: string, baseDir: string): string | null {
  const path = resolve(baseDir, name);
  return existsSync(path)
    ? readFileSync(path, 'utf8').replace(/^\/\/ @inline$/gm, '@inline')
    : null;
}

for (const [name, kernel] of KERNELS) {
  const baseDir = fileURLToPath(new URL(`../packages/${name}`, import.meta.url));
  const source = `assembly/${kernel}.ts`;
  let bytes = '';
  const { error } = await compile([source, '--baseDir', baseDir, '-o', 'kernel.wasm', ...FLAGS], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile: (_, contents) => void (bytes = Buffer.from(contents).toString('base64')),
  });
  if (error) throw error;
  const path = join(baseDir, 'src', 'generated', `${basename(kernel)}.ts`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    `// Generated from ${source} by "npm run generate".\nexport const WASM: string =\n  '${bytes}';\n`,
  );
}
