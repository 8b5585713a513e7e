import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{apps,packages,tools}/**/*.spec.ts'],
    maxWorkers: '100%',
    // A bound for hangs, not a measure of speed: some tests simulate, and some wait for processes.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
