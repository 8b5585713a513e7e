// Turns Ctrl-C and SIGTERM into a clean stop.
const SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];

/**
 * A signal that follows within this time is taken as the same one. It comes twice if it is sent to a
 * whole group of processes, in which this one's parent also passes it on.
 */
const ECHO_MS: number = 250;

export class Interruption extends Error {
  constructor(
    readonly signal: NodeJS.Signals,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Runs `task` with a signal that Ctrl-C or SIGTERM aborts, and then throws an `Interruption`. A
 * second Ctrl-C kills the process at once, which is safe too.
 */
export async function interruptibly<T>(
  stopMessage: string,
  task: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stopListening = (): void => SIGNALS.forEach((name) => process.off(name, interrupt));
  const interrupt = (name: NodeJS.Signals): void => {
    setTimeout(stopListening, ECHO_MS).unref();
    controller.abort(new Interruption(name, stopMessage));
  };
  SIGNALS.forEach((name) => process.on(name, interrupt));
  try {
    return await task(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    stopListening();
  }
}
