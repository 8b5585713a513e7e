// Reads a parameter's value from the text of a campaign file, and checks it against the parameter's
// type and range.
import Big from 'big.js';
import type { NumberParameter, Parameter, Value } from '../definition/parameter.js';
import { quote, suggest } from '../messages/suggest.js';
import { describeEntry, type Entry, refuse, refuseDecimalComma } from './entry.js';

const NUMBER: RegExp = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?) ?(%?)$/i;

/** 4.096 is 4096 in much of the world, and 10.000 must never be read as 10. */
const THOUSANDS: RegExp = /^[1-9]\d{0,2}(\.\d{3})+$/;

export const TRUTHS: ReadonlyMap<string, boolean> = new Map([
  ['true', true],
  ['yes', true],
  ['false', false],
  ['no', false],
]);

/** The values that a parameter may take, in words for a message. */
export function describeDomain(parameter: Parameter): string {
  if (parameter.type === 'boolean') return 'true or false';
  if (parameter.type === 'text') return 'some text';
  if (parameter.type === 'choice') return `one of ${parameter.choices.join(', ')}`;
  if (parameter.type === 'file') return 'the path of a file';
  const kind = parameter.type === 'integer' ? 'a whole number' : 'a number';
  if (parameter.max === Number.MAX_VALUE)
    return parameter.min === -Number.MAX_VALUE ? kind : `${kind} from ${parameter.min} on`;
  return `${kind} from ${parameter.min} to ${parameter.max}`;
}

export function readValue(entry: Entry, name: string, parameter: Parameter): Value {
  if ('min' in parameter) return readNumber(entry, name, parameter);
  if (entry.kind !== 'scalar' || entry.text === '') return refuseValue(entry, name, parameter);
  if (parameter.type === 'boolean')
    return TRUTHS.get(entry.text.toLowerCase()) ?? refuseValue(entry, name, parameter);
  if (parameter.type !== 'choice' || parameter.choices.includes(entry.text)) return entry.text;
  refuse(
    entry,
    `${name} cannot be ${quote(entry.text)}. ${suggest(entry.text, parameter.choices)}`,
  );
}

export function readNumber(entry: Entry, name: string, parameter: NumberParameter): number {
  const value = parseNumber(entry, name, parameter.type);
  const fits =
    value >= parameter.min &&
    value <= parameter.max &&
    (parameter.type === 'real' || Number.isInteger(value));
  return fits ? value : refuseValue(entry, name, parameter);
}

/** The number that an entry spells, or NaN. */
export function parseNumber(entry: Entry, name: string, type: NumberParameter['type']): number {
  if (entry.kind !== 'scalar') return NaN;
  const text = entry.text.trim().replace('\u2212', '-');
  if (/^[-+]?\d+,\d+%?$|^\d{1,3}(,\d{3})+$/.test(text)) refuseDecimalComma(entry, text);
  if (/\d,\d+ ?;/.test(text)) {
    refuse(entry, `${quote(text)} has decimal commas. Write a list as [0.1, 0.2].`);
  }
  if (type === 'integer' && THOUSANDS.test(text)) {
    const plain = text.replaceAll('.', '');
    refuse(
      entry,
      `${name} is ${text}, which is ambiguous. Write a whole number, such as ${plain}.`,
    );
  }
  const parts = text.split('/');
  if (parts.length === 2 && type === 'real') {
    const [numerator, denominator] = parts.map((part) =>
      parseNumber({ ...entry, text: part }, name, type),
    );
    // Adding 0 turns −0 into 0.
    return numerator / denominator + 0;
  }
  const [, digits, percent] = NUMBER.exec(text) ?? [];
  if (digits === undefined || (percent && type === 'integer')) return NaN;
  const value = percent
    ? new Big(digits.replace('+', '')).times('0.01').toNumber()
    : Number(digits);
  return value === 0 ? 0 : value; // −0 is the same point as 0
}

function refuseValue(entry: Entry, name: string, parameter: Parameter): never {
  const isNumber = entry.kind === 'scalar' && NUMBER.test(entry.text);
  const found = isNumber ? entry.text : describeEntry(entry);
  const isBareList = entry.kind === 'scalar' && /\d(, ?|; ?| )[\d.]/.test(entry.text);
  const hint = isBareList ? '. A list needs brackets and commas: [0.1, 0.2].' : '';
  refuse(entry, `${name} must be ${describeDomain(parameter)}, but is ${found}${hint}`);
}
