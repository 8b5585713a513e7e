// Reads a definition's `events`, which give stocks new values at a time or when a test turns true.
import { type Entry, fieldsOf, refuse } from '@episweep/model';
import { type Formula, formulaOf } from './parse.js';

/**
 * An event has `at`, perhaps with `every`, or else `when`. `T` is a formula in a definition, and the
 * index of an instruction in a system.
 */
export interface EventRule<T> {
  readonly at?: T;
  readonly every?: T;
  readonly when?: T;
  /** The new values, by the index of their stock. */
  readonly set: ReadonlyMap<number, T>;
}

const EXAMPLES: string =
  '"- { at: 25, set: { I: 10 } }" or "- { when: I > 500, set: { contact: 0.4 } }"';

/** `stockIndexOf` refuses a name that is no stock, and adds the advice that it is given. */
export function readEvents(
  list: Entry | undefined,
  stockIndexOf: (name: string, where: { place: string }, advice: string) => number,
): EventRule<Formula>[] {
  if (!list) return [];
  if (list.kind !== 'list') refuse(list, `events must be a list, with lines such as ${EXAMPLES}`);
  return list.items.map((entry) => {
    // The formulas are parsed first. YAML splits an unquoted one at a comma, and the rest would
    // otherwise be reported as an unknown key.
    const [at, every, when] = ['at', 'every', 'when'].map((key) => {
      const value = entry.kind === 'mapping' ? entry.fields.get(key)?.value : undefined;
      return value && formulaOf(value, key);
    });
    const values = fieldsOf(entry, 'an event', ['at', 'every', 'when', 'set']).get('set')?.value;
    if (when && (at || every))
      refuse(
        entry,
        'an event has either a time or a test. For a test at given times, keep at, and use if() in set.',
      );
    if (every && !at) refuse(entry, 'every needs "at": the time at which the event first fires');
    if (!at && !when) refuse(entry, `this event needs "at" or "when", as in ${EXAMPLES}`);
    if (values?.kind !== 'mapping' || values.fields.size === 0)
      refuse(values ?? entry, 'this event needs new values for stocks, as in "set: { I: 10 }"');
    const set = new Map(
      Array.from(values.fields, ([name, field]) => [
        stockIndexOf(
          name,
          field,
          ' An event sets only stocks. To change a parameter, make it a stock without flows.',
        ),
        formulaOf(field.value, name),
      ]),
    );
    return { at, every, when, set };
  });
}

/** The same event, with each of its parts converted. */
export function mapEvent<T, U>(event: EventRule<T>, convert: (part: T) => U): EventRule<U> {
  const [at, every, when] = [event.at, event.every, event.when].map((part) =>
    part === undefined ? undefined : convert(part),
  );
  const set = new Map(Array.from(event.set, ([stock, value]) => [stock, convert(value)]));
  return { at, every, when, set };
}

/** The tests of those events that have one. */
export function testsOf<T>(events: readonly EventRule<T>[]): T[] {
  return events.flatMap(({ when }) => (when === undefined ? [] : [when]));
}
