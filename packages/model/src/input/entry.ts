// A campaign file as a tree of text, in which each piece knows its place: the file, line and
// column.
import { EpisweepError } from '../messages/errors.js';
import { quote, suggest } from '../messages/suggest.js';

/** A piece of a campaign as it was written, with the place to name in a message. */
export type Entry = Scalar | List | Mapping;

export interface Scalar {
  readonly kind: 'scalar';
  readonly place: string;
  /** Empty where a key has no value. */
  readonly text: string;
  /** The digits after a comma that touches this whole number: `2` for the `0` of `[0,2]`. */
  readonly afterComma?: string;
}

export interface List {
  readonly kind: 'list';
  readonly place: string;
  readonly items: readonly Entry[];
  /**
   * Whether any comma has a space after it, which suggests that a comma without one is a decimal
   * comma.
   */
  readonly spaced: boolean;
}

export interface Mapping {
  readonly kind: 'mapping';
  readonly place: string;
  readonly fields: Map<string, Field>;
}

export interface Field {
  /** The key's place. */
  readonly place: string;
  readonly value: Entry;
}

/** An entry without its places, as JSON holds it. */
export type Plain = string | readonly Plain[] | { readonly [key: string]: Plain };

export function plainOf(entry: Entry): Plain {
  if (entry.kind === 'scalar') return entry.text;
  if (entry.kind === 'list') return entry.items.map(plainOf);
  return Object.fromEntries(Array.from(entry.fields, ([key, { value }]) => [key, plainOf(value)]));
}

export function entryOf(plain: Plain, place: string): Entry {
  if (typeof plain === 'string') return { kind: 'scalar', place, text: plain };
  if (Array.isArray(plain))
    return {
      kind: 'list',
      place,
      spaced: true,
      items: plain.map((item: Plain) => entryOf(item, place)),
    };
  const fields = new Map<string, Field>();
  for (const [key, value] of Object.entries(plain))
    fields.set(key, { place, value: entryOf(value, place) });
  return { kind: 'mapping', place, fields };
}

export type Warn = (message: string) => void;

/** Throws the error for a mistake in the input, with the place where it was written. */
export function refuse(where: { readonly place: string }, cause: string): never {
  throw new EpisweepError('input', `${where.place}: ${cause}`);
}

export function refuseDecimalComma(where: { readonly place: string }, written: string): never {
  // In 10,000 the comma may group thousands, so the advice covers both readings.
  if (/^[1-9]\d{0,2}(,\d{3})+$/.test(written)) {
    refuse(
      where,
      `${written} has a comma in it. Write ${written.replaceAll(',', '')}, or use a point for decimals.`,
    );
  }
  refuse(where, `${written} has a decimal comma. Write ${written.replace(',', '.')}.`);
}

export function describeEntry(entry: Entry): string {
  if (entry.kind === 'scalar') return entry.text === '' ? 'empty' : quote(entry.text);
  return entry.kind === 'list' ? 'a list' : 'a set of keys';
}

/**
 * The fields of a mapping whose keys must be among `valid`. `what` names the mapping in messages.
 * An empty entry has no fields.
 */
export function fieldsOf(
  entry: Entry | undefined,
  what: string,
  valid: readonly string[],
  hint: (key: string) => string | undefined = () => undefined,
): Map<string, Field> {
  if (!entry || (entry.kind === 'scalar' && entry.text === '')) return new Map();
  if (entry.kind !== 'mapping') {
    refuse(entry, `${what} must be a set of "key: value" lines, but is ${describeEntry(entry)}`);
  }
  for (const [key, field] of entry.fields) {
    if (valid.includes(key)) continue;
    refuse(field, `unknown key ${quote(key)} in ${what}. ${hint(key) ?? suggest(key, valid)}`);
  }
  return entry.fields;
}
