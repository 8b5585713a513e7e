import { stdout } from 'node:process';

/** What belongs to the root project, whose folder also holds all the others. */
const ROOT_PATHS = ['examples', '*.js'];

/**
 * Makes the two forms of an Nx executor from a check.
 *
 * Loading TypeScript and the libraries' types takes longer than checking most projects. So Nx hands
 * all projects that are not in its cache to one process, and still caches each result on its own.
 *
 * `prepare` takes the workspace's folder and does the loading. It returns a function from a
 * project's paths to `{ success, terminalOutput }`.
 */
export function executorOf(prepare) {
  const pathsOf = (project, context) => {
    const { root } = context.projectsConfigurations.projects[project];
    return root === '.' ? ROOT_PATHS : [root];
  };
  return {
    async alone(_options, context) {
      const result = await prepare(context.root)(pathsOf(context.projectName, context));
      stdout.write(result.terminalOutput);
      return result;
    },
    async *together({ tasks }, _options, _overrides, context) {
      const check = prepare(context.root);
      for (const { id, target } of Object.values(tasks)) {
        const startTime = Date.now();
        const result = await check(pathsOf(target.project, context));
        yield { task: id, result: { ...result, startTime, endTime: Date.now() } };
      }
    },
  };
}
