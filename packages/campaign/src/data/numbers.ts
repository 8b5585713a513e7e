// Reads the numbers of a data file, whose marks of decimals and of thousands differ between countries.
import { quote, refuse } from '@episweep/model';
import { decimalReader, type Header, THOUSANDS } from '../csv-table.js';

/** What programs and people write for a value that they do not have. */
const MISSING: RegExp = /^(|#?n[/.]?[adv]\.?|nan|null|none|missing|[-–—.?])$/i;

const NUMBER: RegExp = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?(%?)$/i;

/** Numbers whose thousands can be nothing else: 1 234, 1'234, 1.234.567, and 1,234.5 or 1.234,5. */
const GROUPED: readonly RegExp[] = [
  /^([-+]?[1-9]\d{0,2}(?:[\s'’]\d{3})+)(?:[.,](\d+))?$/,
  /^([-+]?[1-9]\d{0,2}(?:(?:,\d{3}){2,}|(?:\.\d{3}){2,}))$/,
  /^([-+]?[1-9]\d{0,2}(?:,\d{3})+)\.(\d+)$/,
  /^([-+]?[1-9]\d{0,2}(?:\.\d{3})+),(\d+)$/,
];

export const isMissing = (item: string = ''): boolean => MISSING.test(item);

export type ReadNumber = (item: string, place: string) => number;

/**
 * Makes a reader for each of some columns of one table. `areCounts` says which hold whole numbers. A
 * reader gives NaN for a text that is no number.
 */
export function numberReaders(
  columns: readonly (readonly string[])[],
  areCounts: readonly boolean[],
  header: Header,
): ReadNumber[] {
  const ungrouped = columns.flat().filter((item) => !GROUPED.some((form) => form.test(item)));
  const withDecimalPoint = decimalReader(ungrouped, header);
  const showsDecimals = (mark: string): boolean =>
    ungrouped.some((item) => item.includes(mark) && /\d/.test(item) && !THOUSANDS.test(item));
  const [hasPoints, hasCommas] = ['.', ','].map(showsDecimals);
  return columns.map((items, c) => {
    // A program that writes three decimals writes them always, so 987 beside 1.234 suggests thousands.
    const hasWholeNumbers = items.some((item) => /^\d+$/.test(item) || GROUPED[1].test(item));
    const isWhole = (mark: string): boolean =>
      areCounts[c] && hasWholeNumbers && !(mark === '.' ? hasPoints : hasCommas);
    return (written, place) => {
      const item = written.replace('\u2212', '-');
      const [, whole, fraction = '0'] = GROUPED.map((form) => form.exec(item)).find(Boolean) ?? [];
      if (whole) return Number(`${whole.replace(/[^-\d]/g, '')}.${fraction}`);
      if (THOUSANDS.test(item)) {
        const mark = item.includes('.') ? '.' : ',';
        if (isWhole(mark)) return Number(item.replace(mark, ''));
        const isSuspect = hasWholeNumbers || (header.delimiter === ';' && mark === '.');
        if (isSuspect && !hasPoints && !hasCommas)
          refuse(
            { place },
            `${quote(item)} may have a separator of thousands. Write ${item.replace(mark, '')}, or ${item}0 if these are decimals.`,
          );
      }
      const [, digits, percent] = NUMBER.exec(withDecimalPoint(item, place)) ?? [];
      const value = percent ? Number((Number(digits) / 100).toPrecision(15)) : Number(digits);
      // Adding 0 turns −0 into 0.
      return Number.isFinite(value) ? value + 0 : NaN;
    };
  });
}
