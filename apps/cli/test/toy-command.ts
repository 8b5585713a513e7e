import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './command.js';

/** Builds the real command around toy models, which can fail, dawdle and read files on request. */
export async function buildToyCommand() {
  const dir = join(ROOT, 'node_modules', '.cache', 'episweep-toy');
  const swapCatalogue = ({ onResolve }) =>
    onResolve({ filter: /^(\.\/catalogue\.js|@episweep\/library\/catalogue)$/ }, () => ({
      path: join(import.meta.dirname, 'toy-catalogue.ts'),
    }));
  await build({
    entryPoints: {
      episweep: join(ROOT, 'apps/cli/src/main.ts'),
      thread: join(ROOT, 'apps/library/src/thread.ts'),
    },
    outdir: join(dir, 'dist'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    external: ['piscina'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    plugins: [{ name: 'toys', setup: swapCatalogue }],
  });
  copyFileSync(join(ROOT, 'dist', 'report.page.js'), join(dir, 'dist', 'report.page.js'));
  copyFileSync(join(ROOT, 'package.json'), join(dir, 'package.json'));
  return [process.execPath, join(dir, 'dist', 'episweep.js')];
}
