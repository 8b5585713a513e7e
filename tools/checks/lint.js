import { ESLint } from 'eslint';
import { executorOf } from './executor.js';

export const { alone, together } = executorOf((cwd) => {
  const eslint = new ESLint({ cwd });
  return async (paths) => {
    const results = await eslint.lintFiles(paths);
    const formatter = await eslint.loadFormatter();
    return {
      // A warning fails too.
      success: results.every(({ messages }) => messages.length === 0),
      terminalOutput: await formatter.format(results),
    };
  };
});
