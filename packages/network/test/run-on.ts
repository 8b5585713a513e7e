import { parse } from '@episweep/space/test';
import { runInMemory } from '@episweep/study/test';

/** Runs a model on the network that a text lists. */
export function runOn(text, model, { parameters, ...options } = {}) {
  const content = parse(text);
  const withInput = {
    ...model,
    substrate: {
      ...model.substrate,
      build: (point, random) => model.substrate.build(point, random, () => content),
    },
  };
  const inputs = [{ name: 'text', sha256: 'text', bytes: content.length }];
  return runInMemory(withInput, {
    ...options,
    inputs,
    parameters: { network: 'file', path: 'text', ...parameters },
  });
}
