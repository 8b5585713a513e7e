// Turns the sheets of a workbook into lines of text, so that they are read as a CSV file is.
import { THOUSANDS } from '../csv-table.js';
import { formatDate, SPREADSHEET_DAY_OF_1970 } from './dates.js';

/** A date is a spreadsheet's count of days, in which 1 January 1970 is 25569. */
export type Cell = string | number | { readonly date: number } | undefined;

export interface Sheet {
  readonly name: string;
  /** From row 1 and column A. */
  readonly rows: readonly (readonly Cell[])[];
}

export type ReadWorkbook = (bytes: Uint8Array) => readonly Sheet[];

/** An xlsx or ods file is a zip archive, and an xls file a compound file. */
export function isWorkbook(bytes: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4));
}

/** One line for each row, with tabs between the cells. */
export function linesOf({ rows }: Sheet): string[] {
  return rows.map((cells) =>
    cells.map((cell) => `"${textOf(cell).replaceAll('"', '""')}"`).join('\t'),
  );
}

function textOf(cell: Cell): string {
  if (typeof cell === 'object') return formatDate(cell.date - SPREADSHEET_DAY_OF_1970);
  // A further 0 shows that the point of 1.234 is a decimal one.
  if (typeof cell === 'number') return THOUSANDS.test(String(cell)) ? `${cell}0` : String(cell);
  return (cell ?? '').replace(/\s+/g, ' ');
}
