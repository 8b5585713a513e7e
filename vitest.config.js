import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';

// These need root and programs that are not npm's to install.
const SYSTEM = '**/test/system/*.spec.ts';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'system'
      ? // They mostly wait for Slurm's timers, so the files all run at once.
        { include: [SYSTEM], maxWorkers: 8 }
      : {
          include: ['**/*.spec.ts'],
          exclude: [SYSTEM, '**/node_modules/**'],
          maxWorkers: '100%',
        }),
    tags: [
      {
        name: 'slow',
        description: 'Left out of `npm test`, and run with the system tests',
        timeout: 300_000,
      },
    ],
    // Files share a process, and so the loaded source. A test must undo what it does to globals.
    isolate: false,
    // Node imports the source itself, and only the tests go through Vitest's slower loader.
    server: { deps: { external: [/\/(apps|packages)\/[^/]+\/src\/.*(?<!\.spec)\.ts$/] } },
    setupFiles: [fileURLToPath(new URL('tools/checks/map-stack-traces.js', import.meta.url))],
    execArgv: [
      `--import=${new URL('tools/checks/load-typescript.js', import.meta.url)}`,
      // In MiB. Statistical tests make many short-lived arrays, and collect them less often so.
      '--min-semi-space-size=32',
      '--enable-source-maps',
    ],
    // A bound for hangs, not a measure of speed: some tests simulate, and some wait for processes.
    testTimeout: mode === 'system' ? 300_000 : 120_000,
    hookTimeout: 180_000,
  },
}));
