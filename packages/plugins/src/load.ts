import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import {
  addressLimitBytes,
  causeOf,
  describeAddressLimit,
  formatBytes,
  type Model,
  refuse,
  sha256,
} from '@episweep/model';
import type * as Esbuild from 'esbuild';
import { findNameFlaw, findShapeFlaw } from './check-definition.js';
import { modelOf, runModule } from './evaluate.js';
import { withCheckedReturns } from './check-returns.js';

/** esbuild is a Go program, which reserves about 1.3 GB of addresses, and crashes without them. */
const ESBUILD_ADDRESS_BYTES: number = 1.5e9;

/** Loads a user's model from this machine's disk. Its hash covers the file and all that it imports. */
export function loadPlugin(path: string, place: string): Model {
  try {
    if (!statSync(path).isFile()) throw new Error('it is not a file');
  } catch (error) {
    refuse({ place }, `cannot read ${path}: ${causeOf(error)}`);
  }
  const { code, sources } = bundle(path);
  const module = { path: resolve(path), code, sha256: sha256(JSON.stringify(sources)) };
  const definition = runModule(module);
  const refuseIfFlawed = (flaw: string | undefined): void =>
    void (flaw && refuse({ place: path }, flaw));
  refuseIfFlawed(findShapeFlaw(definition));
  const model = modelOf(module, definition);
  refuseIfFlawed(findNameFlaw(model));
  return withCheckedReturns(model, path);
}

function bundle(path: string): { code: string; sources: string[] } {
  if (addressLimitBytes() < ESBUILD_ADDRESS_BYTES)
    refuse(
      { place: path },
      `cannot be compiled within ${describeAddressLimit()}: raise it to ${formatBytes(ESBUILD_ADDRESS_BYTES)} or more`,
    );
  // esbuild would otherwise start a thread, for which V8 reserves 512 MiB of addresses.
  if (addressLimitBytes() < Infinity) process.env.ESBUILD_WORKER_THREADS = '0';
  // esbuild is loaded here and not imported, so that only commands with a user's model wait for it.
  const { buildSync } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  const folder = dirname(resolve(path));
  try {
    const { outputFiles, metafile } = buildSync({
      absWorkingDir: folder,
      entryPoints: [`./${basename(path)}`],
      bundle: true,
      external: ['episweep'],
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      // A tsconfig.json on one machine and not on another must not change the code.
      tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
      define: { 'import.meta.url': '__url', 'import.meta.dirname': '__dirname' },
      sourcemap: 'inline',
      sourcesContent: false,
      metafile: true,
      write: false,
      logLevel: 'silent',
    });
    const sources = Object.keys(metafile.inputs).map((file) =>
      readFileSync(resolve(folder, file), 'latin1').replaceAll('\r\n', '\n'),
    );
    return { code: outputFiles[0].text, sources };
  } catch (error) {
    const [first] = (error as Partial<Esbuild.BuildFailure>).errors ?? [];
    if (!first) throw error;
    const { location: at, text } = first;
    refuse(
      { place: at ? `${join(dirname(path), at.file)}:${at.line}:${at.column + 1}` : path },
      text,
    );
  }
}
