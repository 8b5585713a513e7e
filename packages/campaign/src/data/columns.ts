// Finds the named columns in a data file, which is CSV or a workbook.
import { messageOf, quote, refuse, suggest } from '@episweep/model';
import { findHeader, type Header, type Row, rowsBelow } from '../csv-table.js';
import { readSmallFile, textOf } from '../text-file.js';
import { isWorkbook, linesOf, type ReadWorkbook, type Sheet } from './workbook.js';

const LIMIT_MIB: number = 64;

export interface DataFile {
  readonly path: string;
  /** The place in the campaign that names the file. */
  readonly place: string;
  /** The name of a workbook's sheet. */
  readonly sheet?: string;
  readonly readWorkbook?: ReadWorkbook;
}

export interface DataTable {
  /** The file, and for a workbook the sheet, as messages name them. */
  readonly source: string;
  readonly header: Header;
  readonly rows: readonly Row[];
  /** The index of the column with a name. A difference in case counts only if both spellings are there. */
  indexOf(name: string): number;
}

const folded = (name: string): string => name.normalize().toLowerCase();

/** `wanted` are the columns that must be there, and `usual` others by which a header can be told. */
export function readDataTable(
  file: DataFile,
  wanted: readonly string[],
  usual: readonly string[],
): DataTable {
  const among = (names: readonly string[]) => (item: string) =>
    names.find((name) => folded(name) === folded(item));
  const { source, lines } = linesIn(file, (text) => findHeader(text, among(wanted)) !== undefined);
  const found = findHeader(lines, among([...wanted, ...usual]));
  if (!found)
    refuse(
      { place: `${source}:1` },
      `no header row names the column ${wanted.map(quote).join(' or ')}`,
    );
  // R and pandas leave the column of the rows' names without a header.
  const header = { ...found, items: found.items.with(0, found.items[0] || 'column 1') };
  const where = { place: `${source}:${header.line}` };
  const find = (name: string): number | undefined => {
    const indices = (isMatch: (item: string) => boolean): number[] =>
      [...header.items.keys()].filter((i) => isMatch(header.items[i]));
    const exact = indices((item) => item === name);
    const all = exact.length > 0 ? exact : indices((item) => folded(item) === folded(name));
    return all.length > 1 ? refuse(where, `the column ${quote(name)} is given twice`) : all.at(0);
  };
  const indexOf = (name: string): number =>
    find(name) ??
    refuse(
      where,
      `there is no column ${quote(name)}. ${suggest(name, header.items.filter(Boolean))}`,
    );
  wanted.forEach(indexOf);
  const startsWithRemark = !among([...wanted, ...usual])(header.items[0]);
  const rows = rowsBelow(header, lines, source, { startsWithRemark, noun: 'row' });
  if (rows.length === 0) refuse(where, 'there are no rows below the header');
  return { source, header, rows, indexOf };
}

/** The lines of a text file, or of the one sheet of a workbook that `hasData`. */
function linesIn(
  { path, place, sheet, readWorkbook }: DataFile,
  hasData: (lines: readonly string[]) => boolean,
): { source: string; lines: string[] } {
  const bytes = readSmallFile(path, LIMIT_MIB, place);
  if (!readWorkbook || !isWorkbook(bytes)) {
    if (sheet !== undefined) refuse({ place }, `${path} is no workbook, so leave out "sheet"`);
    return { source: path, lines: textOf(bytes, path).split('\n') };
  }
  let sheets: readonly Sheet[];
  try {
    sheets = readWorkbook(bytes);
  } catch (error) {
    refuse({ place: path }, `this cannot be read as a workbook: ${messageOf(error)}`);
  }
  const all = sheets.map((own) => ({ name: own.name, lines: linesOf(own) }));
  const names = (some: typeof all): string[] => some.map(({ name }) => name);
  const chosen = all.filter(({ name, lines }) =>
    sheet === undefined ? hasData(lines) : name === sheet,
  );
  if (sheet !== undefined && chosen.length === 0)
    refuse({ place: path }, `there is no sheet ${quote(sheet)}. ${suggest(sheet, names(all))}`);
  if (chosen.length > 1)
    refuse(
      { place: path },
      `the sheets ${names(chosen).map(quote).join(', ')} could each be the data. Choose one under fit, as in "sheet: ${chosen[0].name}".`,
    );
  const { name, lines } = chosen.at(0) ?? all.at(0) ?? refuse({ place: path }, 'it has no sheets');
  return { source: `${path}[${name}]`, lines };
}
