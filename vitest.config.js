import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';

// These need root and programs that are not npm's to install.
const SYSTEM = '**/test/system/*.spec.ts';

// These mostly wait for Slurm's timers, so they all run at once. Their many jobs would starve tests
// that have little patience, so only the starters run beside them.
const SLURM = '**/test/system/{slurm,slurm-faults,time-limit,starters}.spec.ts';

const MODES = {
  slurm: { include: [SLURM], maxWorkers: 4 },
  system: { include: [SYSTEM], exclude: [SLURM, '**/node_modules/**'], maxWorkers: 4 },
};

export default defineConfig(({ mode }) => ({
  test: {
    ...(MODES[mode] ?? {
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
    testTimeout: mode in MODES ? 400_000 : 120_000,
    hookTimeout: 180_000,
  },
}));
