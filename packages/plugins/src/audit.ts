// Checks that a user's model is reproducible. An audit runs a finished block (a fixed number of
// replicas of one point) again, and compares the two tallies, which are the arrays that it
// measured.
import {
  type BlockResult,
  buildSubstrate,
  computationIn,
  type Context,
  describeValues,
  findDifference,
  type KeepOrders,
  type Model,
  type ModelDefinition,
  ModelMistake,
  runShard,
  type Simulator,
  type Tally,
  type UserModule,
  type Values,
} from '@episweep/model';
import { modelOf, placeOf, runModule } from './evaluate.js';
import { watchReplica } from './watch-replica.js';

/** An audit takes about this many times as long as the block that it repeats. */
const RUNS_PER_AUDIT: number = 3;

/** A longer block is not repeated, because twice its time might not fit into a job on a cluster. */
const LONGEST_REPEATED_MS: number = 300_000;

/** A block this short is also run in a fresh copy of the module. */
const SHORT_MS: number = 2000;

/**
 * The time that a thread may spend on audits: `AUDIT_SHARE` of its running time, plus `FREE_MS`
 * for the first blocks of its points.
 */
const FREE_MS: number = 300;
const AUDIT_SHARE: number = 0.01;

/** A larger substrate is not built again, since the thread would hold it twice. */
const LARGEST_REBUILT_BYTES: number = 64 * 1024 * 1024;

/** An error whose stack shows the first call of `Math.random` since this variable was cleared. */
let mathRandomCall: Error | undefined;

/** One block of one point that has been run, with its tally and the time it took. */
interface BlockRun {
  readonly seed: number;
  readonly point: Values;
  readonly block: number;
  readonly keep: KeepOrders;
  readonly context: Partial<Context>;
  readonly tally: Tally;
  readonly ms: number;
}

/**
 * Runs a user's model on a thread, and audits some of its blocks. Which blocks are audited depends
 * on the clock, but a correct model's results do not.
 */
export function auditedSimulator(module: UserModule): Simulator {
  noticeMathRandom();
  mathRandomCall = undefined;
  const definition = runModule(module) as ModelDefinition;
  const model = modelOf(module, definition);
  let [runMs, auditMs] = [0, 0];
  let hasAudited = false;
  /** A model may call `Math.random` to no effect, so each point is audited for that only once. */
  const auditedForMathRandom = new Set<string>();

  const isDue = ({ block, ms }: BlockRun, key: string, isFirstOrLast: boolean): boolean => {
    if (mathRandomCall && !auditedForMathRandom.has(key)) {
      auditedForMathRandom.add(key);
      return true;
    }
    if (ms > LONGEST_REPEATED_MS) return false;
    if (block === 0 && isFirstOrLast && !hasAudited) return true;
    return auditMs + RUNS_PER_AUDIT * ms < AUDIT_SHARE * runMs + (block === 0 ? FREE_MS : 0);
  };

  return {
    model,
    build: (seed, point, readInput) => buildSubstrate(model, seed, point, readInput),
    prepare(seed, points, context, startPoint, keep = []) {
      // `simulate` may share work between points, and `replica` cannot.
      const batches = definition.simulate ? [points] : points.map((point) => [point]);
      return (block) => {
        const results: BlockResult[] = [];
        batches.forEach((batch, index) => {
          if (batch.length === 1) startPoint(index);
          const startMs = performance.now();
          const orders = definition.simulate ? keep : [keep[index]];
          const shard = { points: batch, firstBlock: block, blockCount: 1, keep: orders };
          const done = runShard(model, seed, shard, withOwnState(context, true));
          const ms = performance.now() - startMs;
          runMs += ms;
          done.forEach(({ key, tally }, i) => {
            const blockRun = {
              seed,
              point: batch[i],
              block,
              keep: [orders[i]],
              context,
              tally,
              ms: ms / batch.length,
            };
            // Among points that run together, a mistake most often shows in the first or the last.
            if (!isDue(blockRun, key, i === 0 || i === batch.length - 1)) return;
            const auditStartMs = performance.now();
            audit(module, definition, model, blockRun);
            auditMs += performance.now() - auditStartMs;
          });
          hasAudited ||= block === 0;
          mathRandomCall = undefined;
          results.push(...done);
        });
        return results;
      };
    },
  };
}

function audit(
  module: UserModule,
  definition: ModelDefinition,
  model: Model,
  blockRun: BlockRun,
): void {
  const { seed, point, block, keep, ms } = blockRun;
  const runOn = (instance: Model, context: Partial<Context> = blockRun.context): Tally =>
    runShard(
      instance,
      seed,
      { points: [point], firstBlock: block, blockCount: 1, keep },
      withOwnState(context, false),
    )[0].tally;
  const expectSame = (tally: Tally, how: string, causes: string): void => {
    const difference = findDifference(blockRun.tally, tally);
    if (!difference) return;
    const advice = mathRandomCall
      ? 'It calls Math.random here: take all chance from the random that it is given.'
      : causes;
    const where = describeValues(point) || 'its point';
    throw new ModelMistake(
      `${placeOf(module, mathRandomCall)}: the model is not reproducible. Block ${block} of ${where} was run ${how}, and tally.${difference}. ${advice}`,
    );
  };

  if (definition.replica && !computationIn(model, point)) {
    // Watch for half a second, plus the usual time of three replicas.
    const mostMs = 500 + (3 * ms) / model.replicasPerBlock(point);
    const fresh = runModule(module) as ModelDefinition;
    watchReplica(fresh, mostMs, (watched) => runOn(modelOf(module, watched)));
  }
  expectSame(
    runOn(model),
    'twice',
    `It must take all chance from the random that it is given, and not from the clock, and keep nothing from one replica to the next: clear any array that it uses again.${
      definition.simulate ? ' A tally must not depend on the other blocks in the call.' : ''
    }`,
  );
  if (definition.keptShape && keep[0]) {
    const shard = { points: [point], firstBlock: block, blockCount: 1 };
    const [{ tally }] = runShard(model, seed, shard, withOwnState(blockRun.context, false));
    expectSame(
      { ...blockRun.tally, ...tally },
      'again without keeping replicas',
      'Neither a random number nor the tally may depend on which replicas are kept.',
    );
  }
  if (model.isExact?.(point) && !computationIn(model, point))
    expectNoNoise(module, model, blockRun);
  if (ms > SHORT_MS && !mathRandomCall) return;
  const mayRebuildSubstrate =
    blockRun.context.built && (model.substrate?.cost(point).bytes ?? 0) <= LARGEST_REBUILT_BYTES;
  expectSame(
    runOn(
      modelOf(module),
      mayRebuildSubstrate ? { ...blockRun.context, built: undefined } : blockRun.context,
    ),
    'again in a fresh copy of the file',
    `It must use no chance while the file loads, and keep nothing from one point to the next.${
      model.substrate?.build
        ? " The substrate's key must hold every parameter that build uses."
        : ''
    }`,
  );
}

/** A point that is declared to have no noise must give the same tally from another block's stream. */
function expectNoNoise(
  module: UserModule,
  model: Model,
  { seed, point, block, context, tally }: BlockRun,
): void {
  const shard = { points: [point], firstBlock: block + 1, blockCount: 1 };
  const difference = findDifference(
    tally,
    runShard(model, seed, shard, withOwnState(context, false))[0].tally,
  );
  if (!difference) return;
  throw new ModelMistake(
    `${placeOf(module, undefined)}: the model declares that ${describeValues(point) || 'its point'} has no noise, but with other random numbers tally.${difference}. Remove isExact or isDeterministic, so that it gets replicas and errors.`,
  );
}

/**
 * A context with its own copy of the saved state, since a run may change that state. New snapshots
 * are kept only if `saves` is set, which an audit leaves off.
 */
function withOwnState(context: Partial<Context>, saves: boolean): Partial<Context> {
  const { checkpoint } = context;
  return {
    ...context,
    checkpoint: {
      saved: checkpoint?.saved && new Uint8Array(checkpoint.saved),
      offer: (fraction, state) => void (saves && checkpoint?.offer(fraction, state)),
    },
  };
}

const mathRandom: () => number = Math.random;

/**
 * Replaces this thread's `Math.random` with one that records its first call in `mathRandomCall`.
 */
function noticeMathRandom(): void {
  Math.random = (): number => {
    mathRandomCall ??= new Error();
    return mathRandom();
  };
}
