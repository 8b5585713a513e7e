import { join, sep } from 'node:path';
import { createVitest } from 'vitest/node';
import { executorOf } from './executor.js';

/** Vitest prints its own report, of all the projects together, as it runs. */
export const { alone, together } = executorOf(async (root, allPaths) => {
  const vitest = await createVitest('test', { root, watch: false, tagsFilter: ['!slow'] });
  try {
    const allFiles = await vitest.globTestSpecifications();
    const filesIn = (paths) =>
      allFiles.filter(({ moduleId }) =>
        paths.some((path) => join(moduleId).startsWith(join(root, path, sep))),
      );
    const files = filesIn(allPaths);
    if (files.length === 0) return () => ({ success: true, terminalOutput: '' });

    await vitest.standalone();
    const { testModules, unhandledErrors } = await vitest.runTestSpecifications(files);
    // A file that an interruption kept from running has not passed.
    const passed = testModules
      .filter((file) => file.ok() && ['passed', 'skipped'].includes(file.state()))
      .map(({ moduleId }) => moduleId);
    return (paths) => {
      const failures = filesIn(paths)
        .filter(({ moduleId }) => !passed.includes(moduleId))
        .map(({ moduleId }) => `${moduleId} did not pass.\n`);
      // Such an error may come from a test of any of the projects.
      if (unhandledErrors.length > 0) failures.push('An error was thrown outside the tests.\n');
      return { success: failures.length === 0, terminalOutput: failures.join('') };
    };
  } finally {
    await vitest.close();
  }
});
