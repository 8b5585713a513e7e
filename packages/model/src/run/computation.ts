// A computation is a costly result without noise, such as a mean-field threshold. It is requested,
// sent to a worker and stored like a point with one block. Its values include its name, under a key
// that no parameter can have.
import type { Computation, Cost } from '../contract.js';
import type { Model } from '../definition/model.js';
import type { Analysis, Values } from '../definition/parameter.js';
import { mapValues } from '../map-values.js';
import type { TallyShape } from '../tally/tally.js';

const NAME_KEY: string = '@computation';

/** The name under which a transition's theory is computed. */
export const THEORY: string = '@theory';

/** The values that stand for a computation in shards and in the journal. */
export function computationValues(name: string, values: Values): Values {
  return { ...values, [NAME_KEY]: name };
}

/** The values without the name of a computation. */
export function withoutComputation(values: Values): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => name !== NAME_KEY));
}

/** The computation that some values stand for. Undefined for the values of a point. */
export function computationIn(
  model: Model,
  values: Values,
): Omit<Computation<Values, Partial<Analysis>>, 'key'> | undefined {
  const name = values[NAME_KEY];
  if (name === undefined) return undefined;
  const theory = name === THEORY ? model.transition?.theory : undefined;
  if (theory)
    return {
      ...theory,
      shape: () => mapValues(theory.columns, () => ({ merge: 'once', atMost: 1 })),
    };
  const computation = model.computations?.[String(name)];
  if (!computation) throw new Error(`${model.name} has no computation ${name}`);
  return computation;
}

/** The shape of what a block or a computation returns, and the replicas that went into it. */
export function resultShape(model: Model, values: Values): [shape: TallyShape, replicas: number] {
  const computation = computationIn(model, values);
  return computation
    ? [computation.shape(values), 1]
    : [model.tallyShape(values), model.replicasPerBlock(values)];
}

/** The forecast cost of one block or one computation. Undefined if the model gives none. */
export function costOf(model: Model, values: Values): Cost | undefined {
  return (computationIn(model, values) ?? model).cost?.(values);
}
