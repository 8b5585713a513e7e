import { defineConfig } from 'vitest/config';

// These need root and programs that are not npm's to install.
const SYSTEM = '**/test/system/*.spec.ts';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'system'
      ? // They mostly wait for Slurm's timers, so the files all run at once.
        { include: [`apps/${SYSTEM}`], maxWorkers: 8 }
      : {
          include: ['{apps,packages,tools}/**/*.spec.ts'],
          exclude: [SYSTEM, '**/node_modules/**'],
          maxWorkers: '100%',
        }),
    // A bound for hangs, not a measure of speed: some tests simulate, and some wait for processes.
    testTimeout: mode === 'system' ? 300_000 : 120_000,
    hookTimeout: 180_000,
  },
}));
