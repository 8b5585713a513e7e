import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// These need root and programs that are not npm's to install.
const SYSTEM = '**/test/system/*.spec.ts';

// The Slurm tests mostly wait for its timers, so they run at once. Their many jobs would starve tests
// that have little patience, so only the starters run beside them, and the rest follow.
const FIRST = /\/(slurm|slurm-faults|time-limit|starters)\.spec\.ts$/;

class SlurmFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(!FIRST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'system'
      ? { include: [SYSTEM], maxWorkers: 4, sequence: { sequencer: SlurmFirst } }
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
    testTimeout: mode === 'system' ? 400_000 : 120_000,
    hookTimeout: 180_000,
  },
}));
