// Reads the values of one parameter: a single value, a list or a range.
import {
  type Entry,
  type List,
  type NumberParameter,
  type Parameter,
  readValue,
  refuse,
  type Warn,
} from '@episweep/model';
import { readRange, type Sweep } from './range.js';

export function readSweep(entry: Entry, name: string, parameter: Parameter, warn: Warn): Sweep {
  if (entry.kind === 'mapping' && (parameter.type === 'integer' || parameter.type === 'real')) {
    return readRange(entry, name, parameter, warn);
  }
  if (entry.kind === 'list') {
    if (entry.items.length === 0) refuse(entry, `the list for ${name} is empty`);
    if (parameter.type === 'real') catchDecimalCommas(entry, name, parameter, warn);
  }
  const items = entry.kind === 'list' ? entry.items : [entry];
  for (const item of items) {
    // In some countries, 10.000 means ten thousand.
    if (parameter.type === 'real' && item.kind === 'scalar' && /^[1-9]\d\d?\.000$/.test(item.text))
      warn(
        `${item.place}: ${name} is read as ${parseInt(item.text)}. For thousands, write ${item.text.replace('.', '')}.`,
      );
  }
  const values = [...new Set(items.map((item) => readValue(item, name, parameter)))];
  return { place: entry.place, count: values.length, values: () => values };
}

/**
 * Looks for decimal commas in a list. YAML reads [0,2] as two numbers, which is right for [0,5,10].
 * So a comma is an error only if there is another sign that it is decimal, and gets a warning if
 * both readings make sense.
 */
export function catchDecimalCommas(
  list: List,
  name: string,
  { min, max }: NumberParameter,
  warn: Warn,
): void {
  const scalars = list.items.filter((item) => item.kind === 'scalar');
  const hasRepeats = new Set(scalars.map(({ text }) => text)).size < scalars.length;
  for (const item of scalars) {
    const { text: whole, afterComma: fraction } = item;
    if (fraction === undefined) continue;
    const isInRange = (value: string): boolean => Number(value) >= min && Number(value) <= max;
    if (!isInRange(`${whole}.${fraction}`)) continue;
    const advice = `Write ${whole}.${fraction} for one number, or "${whole}, ${fraction}" for two.`;
    if (
      list.spaced ||
      hasRepeats ||
      /^0\d/.test(fraction) ||
      !isInRange(fraction) ||
      !isInRange(whole)
    ) {
      refuse(item, `${whole},${fraction} in ${name} looks like a decimal comma. ${advice}`);
    }
    if (scalars.length === 2) {
      warn(`${item.place}: ${whole},${fraction} in ${name} is read as two numbers. ${advice}`);
    }
  }
}
