// A system is a model's stocks (compartments) and flows, with their expressions as one list of
// instructions.
import { sha256 } from '@episweep/model';
import type { System } from './system.js';

/**
 * A hash of everything in a system that decides its numbers. Spacing, comments and defaults do not
 * change the hash.
 */
export function hashOfSystem({ calculation, definition, parameters, ...rest }: System): string {
  const { flows, diffusion, seeded } = definition;
  const events = rest.events.map(({ at, every, when, set }) => [at, every, when, [...set]]);
  return sha256(
    JSON.stringify([
      calculation.instructions.map(({ operation, args, value }) => [operation, args, value]),
      [...parameters],
      [rest.tables, rest.initial, rest.variables, rest.rates, rest.extras],
      flows.map(({ from, to, infection, delay }) => [
        from,
        to,
        infection,
        ...(delay ? [delay.kind] : []),
      ]),
      diffusion.map(({ of, by }) => [of, by]),
      [...seeded.keys()],
      ...(events.length > 0 ? [events] : []),
    ]),
  );
}
