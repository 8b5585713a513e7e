import { type ModelDefinition, ModelMistake, type Random } from '@episweep/model';
import { RETURNS_RESULTS } from './strict-definition.js';

/** No further replica is watched after this. */
const WATCH_MS: number = 100;

/** Reading the clock at every write would take most of the time. */
const WRITES_PER_CLOCK_READ: number = 4096;

/**
 * Looks for slips in a user's `replica` that JavaScript lets pass, such as a write beyond the end
 * of a tally's array. `run` is called with a copy of the definition that throws on them. That copy
 * is slow, so it stops after the first replicas, or after `mostMs` in the middle of one.
 */
export function watchReplica(
  definition: ModelDefinition,
  mostMs: number,
  run: (watched: ModelDefinition) => void,
): void {
  const startMs = performance.now();
  const stopAfter = (ms: number): void => {
    if (performance.now() - startMs > ms) throw new Error('the watch is over');
  };
  let writes = 0;
  const watchArray = (name: string, array: Float64Array): Float64Array =>
    new Proxy(array, {
      get(target, key): unknown {
        const member: unknown = Reflect.get(target, key);
        return typeof member === 'function' && key !== 'constructor' ? member.bind(target) : member;
      },
      set(target, key, value): boolean {
        if (!(key in target)) throw outOfRange(name, String(key), target.length);
        if (++writes % WRITES_PER_CLOCK_READ === 0) stopAfter(mostMs);
        return Reflect.set(target, key, value);
      },
    });

  let [usesTally, returnsResults] = [false, false];
  const replica: ModelDefinition['replica'] = (parameters, random, tally, context) => {
    stopAfter(WATCH_MS);
    const watchedTally = Object.create(Object.getPrototypeOf(tally) as object) as typeof tally;
    for (const [name, array] of Object.entries(tally)) {
      const proxy = watchArray(name, array);
      const get = (): Float64Array => ((usesTally = true), proxy);
      Object.defineProperty(watchedTally, name, { get, enumerable: true });
    }
    const returned: unknown = definition.replica?.(
      parameters,
      watchRandom(random),
      watchedTally,
      context,
    );
    returnsResults ||= Boolean(returned);
  };
  try {
    run({ ...definition, replica });
  } catch (error) {
    // Any other error is the end of the watch, or comes from the proxies themselves.
    if (error instanceof ModelMistake) throw error;
  }
  // A function that does use its tally may return a number by accident, as `=> tally.x[0]++` does.
  if (returnsResults && !usesTally)
    throw new ModelMistake(`${definition.name}: ${RETURNS_RESULTS}`);
}

function watchRandom(random: Random): Random {
  const draw = (...given: unknown[]): number => {
    // Array.from and map pass their callback two arguments or more.
    if (given.length === 1 && Number(given[0]) > 1)
      throw new ModelMistake(
        'random takes no argument, and gives a number in [0, 1). For a whole number below n, write Math.floor(n * random()).',
      );
    return random();
  };
  return Object.assign(draw, random);
}

function outOfRange(name: string, index: string, length: number): ModelMistake {
  const cause = /^\d+$/.test(index)
    ? `${name} has only ${length} value${length === 1 ? '' : 's'}, so that would be lost. Make it longer in tallyShape.`
    : `an index must be a whole number from 0 to ${length - 1}, so that would be lost.`;
  return new ModelMistake(`replica writes to tally.${name}[${index}], but ${cause}`);
}
