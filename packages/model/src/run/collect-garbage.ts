/** Runs V8's garbage collector on this thread, which takes some milliseconds. */
export function collectGarbage(): void {
  // These are not imported, so that only a process that needs them waits for them to load.
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
  (process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void)();
}
