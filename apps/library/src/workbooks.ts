// Reads workbooks with SheetJS, which is loaded only when a campaign names one.
import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';
import type { Cell, Sheet } from '@episweep/campaign';

/** Workbooks from old Macs count their days from 1904, and not from 1900. */
const DAYS_TO_1904: number = 1462;

export function readWorkbook(bytes: Uint8Array): Sheet[] {
  const sheetJs = createRequire(import.meta.url)('@e965/xlsx') as typeof SheetJs;
  const formats = sheetJs.SSF as { is_date(format: string | number): boolean };
  const book = sheetJs.read(bytes, {
    dense: true,
    cellNF: true,
    cellHTML: false,
    sheetStubs: true,
  });
  const shift = book.Workbook?.WBProps?.date1904 ? DAYS_TO_1904 : 0;
  const cellOf = (cell: SheetJs.CellObject | undefined): Cell => {
    if (!cell) return undefined;
    const { t: type, v: value, z: format, w: shown, f: formula } = cell;
    // A formula that was never calculated has no value, and is not a missing one.
    if (type === 'z' || value === undefined) return formula && `=${formula}`;
    if (type !== 'n') return type === 'e' ? shown : String(value);
    return format && formats.is_date(format) ? { date: Number(value) + shift } : Number(value);
  };
  return book.SheetNames.map((name) => ({
    name,
    rows: Array.from(book.Sheets[name]['!data'] ?? [], (row) => Array.from(row ?? [], cellOf)),
  }));
}
