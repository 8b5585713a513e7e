// Reads workbooks with SheetJS, which is loaded only when a campaign names one.
import { createRequire } from 'node:module';
import type { Cell, Sheet } from '@episweep/campaign';

/** The part of SheetJS that is used here. Its own declarations leave much of that untyped. */
interface SheetJs {
  readonly SSF: { is_date(format: string): boolean };
  read(
    bytes: Uint8Array,
    options: object,
  ): {
    readonly SheetNames: readonly string[];
    readonly Sheets: Record<string, { readonly '!data'?: (StoredCell[] | undefined)[] }>;
    readonly Workbook?: { readonly WBProps?: { readonly date1904?: boolean } };
  };
}

type StoredCell =
  { t: string; v?: string | number | boolean; z?: string; w?: string; f?: string } | undefined;

/** Workbooks from old Macs count their days from 1904, and not from 1900. */
const DAYS_TO_1904: number = 1462;

export function readWorkbook(bytes: Uint8Array): Sheet[] {
  const sheetJs = createRequire(import.meta.url)('@e965/xlsx') as SheetJs;
  const book = sheetJs.read(bytes, {
    dense: true,
    cellNF: true,
    cellHTML: false,
    sheetStubs: true,
  });
  const shift = book.Workbook?.WBProps?.date1904 ? DAYS_TO_1904 : 0;
  const cellOf = (cell: StoredCell): Cell => {
    if (!cell) return undefined;
    const { t: type, v: value, z: format, w: shown, f: formula } = cell;
    // A formula that was never calculated has no value, and is not a missing one.
    if (type === 'z' || value === undefined) return formula && `=${formula}`;
    if (type !== 'n') return type === 'e' ? shown : String(value);
    return format && sheetJs.SSF.is_date(format) ? { date: Number(value) + shift } : Number(value);
  };
  return book.SheetNames.map((name) => ({
    name,
    rows: Array.from(book.Sheets[name]['!data'] ?? [], (row) => Array.from(row ?? [], cellOf)),
  }));
}
