import { stdout } from 'node:process';

/** What belongs to the root project, whose folder also holds all the others. */
const ROOT_PATHS = ['examples', '*.js'];

/**
 * Makes the two forms of an Nx executor from a check.
 *
 * Loading TypeScript, ESLint or Vitest takes longer than checking most projects. So Nx hands
 * all projects that are not in its cache to one process, and still caches each result on its own.
 *
 * `prepare` takes the workspace's folder and the paths of all these projects, and does the work
 * that they share. It returns a function from one project's paths
 * to `{ success, terminalOutput }`.
 */
export function executorOf(prepare) {
  const pathsOf = (project, context) => {
    const { root } = context.projectsConfigurations.projects[project];
    return root === '.' ? ROOT_PATHS : [root];
  };
  return {
    async alone(_options, context) {
      const paths = pathsOf(context.projectName, context);
      const check = await prepare(context.root, paths);
      const result = await check(paths);
      stdout.write(result.terminalOutput);
      return result;
    },
    async *together({ tasks }, _options, _overrides, context) {
      const allPaths = Object.values(tasks).flatMap(({ target }) =>
        pathsOf(target.project, context),
      );
      const check = await prepare(context.root, allPaths);
      for (const { id, target } of Object.values(tasks)) {
        const startTime = Date.now();
        const result = await check(pathsOf(target.project, context));
        yield { task: id, result: { ...result, startTime, endTime: Date.now() } };
      }
    },
  };
}
