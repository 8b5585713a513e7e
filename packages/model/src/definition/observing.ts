// Parameters that only observe a run, such as the time between two rows of a time course. They are no
// part of a point's random streams, so looking more closely at a run does not draw another one.
import { applies, type Parameter, type Value, type Values } from './parameter.js';

/**
 * Makes the function that sets a point's observing parameters to their defaults. It returns the very
 * same object for a point that has those already. Undefined for a model without such parameters.
 */
export function defaultObserving(
  parameters: Readonly<Record<string, Parameter>>,
  complete: ((point: Values) => Partial<Values>) | undefined,
): ((point: Values) => Values) | undefined {
  const observing = Object.keys(parameters).filter((name) => parameters[name].observes);
  if (observing.length === 0) return undefined;
  return (point) => {
    const plain: Record<string, Value> = { ...point };
    for (const name of observing) {
      const parameter = parameters[name];
      if (parameter.default !== undefined && applies(parameter, point))
        plain[name] = parameter.default;
      else delete plain[name];
    }
    Object.assign(plain, complete?.(plain));
    return observing.every((name) => plain[name] === point[name]) ? point : plain;
  };
}
