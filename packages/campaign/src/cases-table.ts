// Reads `cases` from a CSV file, as any spreadsheet saves one: with titles above the header,
// columns of remarks, or decimal commas.
import {
  type Field,
  type Mapping,
  type Model,
  nearMiss,
  quote,
  refuse,
  type Warn,
} from '@episweep/model';
import { decimalReader, findHeader, rowsBelow } from './csv-table.js';
import { readTextFile } from './text-file.js';

/** Room for the most points that a campaign may have, one a row. */
const LIMIT_MIB: number = 64;

/** Usual names for a column of remarks. "notes" is no misspelling of "nodes". */
const REMARKS: RegExp = /^(note|comment|remark|description|label|name|source|ref(erence)?)s?$/i;

/** Reads a CSV file whose header names parameters, as one mapping a row. */
export function readCasesTable(path: string, model: Model, namedAt: string, warn: Warn): Mapping[] {
  const names = Object.keys(model.parameters);
  const lines = readTextFile(path, LIMIT_MIB, namedAt).split('\n');
  const at = (line: number): { place: string } => ({ place: `${path}:${line}` });
  const nameOf = (item: string): string | undefined =>
    names.find((name) => name === item) ??
    names.find((name) => name.toLowerCase() === item.toLowerCase());

  const header = findHeader(lines, nameOf);
  if (!header) {
    refuse(at(1), `no header row names a parameter of ${model.name}: ${names.join(', ')}`);
  }
  const columns = header.items.map(nameOf);
  for (const remark of header.items.filter((item, i) => item !== '' && !columns[i]))
    skipRemarks(remark, model, at(header.line), warn);
  const repeatedColumn = columns.find((name, i) => name && columns.indexOf(name) < i);
  if (repeatedColumn) refuse(at(header.line), `the column ${repeatedColumn} is given twice`);

  const rows = rowsBelow(header, lines, path, { startsWithRemark: !columns[0], noun: 'case' });
  const isReal = (i: number): boolean => model.parameters[columns[i] ?? '']?.type === 'real';
  const withDecimalPoint = decimalReader(
    rows.flatMap(({ items }) => items.filter((_, i) => isReal(i))),
    header,
  );
  const cases = rows.map(({ line, items }): Mapping => {
    const { place } = at(line);
    const fields = new Map<string, Field>();
    columns.forEach((name, i) => {
      if (!name) return;
      // Of several files, only some may need to be told how they are read.
      if (!items[i] && model.parameters[name].optionOf) return;
      if (!items[i]) refuse({ place }, `this row has no value for ${name}`);
      const text = isReal(i) ? withDecimalPoint(items[i], place) : items[i];
      fields.set(name, { place, value: { kind: 'scalar', place, text } });
    });
    return { kind: 'mapping', place, fields };
  });
  if (cases.length === 0) refuse(at(header.line), 'there are no rows below the header');
  return cases;
}

/**
 * Warns that a column which names no parameter is skipped as remarks. Refuses it if it seems meant
 * to set something.
 */
function skipRemarks(column: string, model: Model, where: { place: string }, warn: Warn): void {
  const names = Object.keys(model.parameters);
  const meant = REMARKS.test(column) ? undefined : nearMiss(column, names);
  if (meant)
    refuse(
      where,
      `unknown column ${quote(column)}. Did you mean "${meant}"? If it holds remarks, call it "remarks".`,
    );
  if (['seed', 'replicas', ...Object.keys(model.analysis)].includes(column.toLowerCase()))
    refuse(where, `${column} is the same for all cases, so it belongs in the campaign file`);
  warn(
    `${where.place}: the column ${quote(column)} is no parameter of ${model.name}, so it is passed over`,
  );
}
