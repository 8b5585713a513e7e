// Shows a result table as an HTML table.
import { type TableValue, errorColumn, formatTableValue, type TableSource } from '@episweep/model';
import { html, type Markup } from './html.js';

/** A table with more columns than this counts as wide. */
const MANY_COLUMNS: number = 12;

const MOST_TRANSPOSED_ROWS: number = 6;

/** A table with more rows than this has to scroll. */
const MANY_ROWS: number = 13;

export const MOST_LISTED_ROWS: number = 200;

/** The first rows of a table. */
export async function firstRows(
  source: TableSource,
  most: number,
): Promise<Map<string, TableValue>[]> {
  const rows: Map<string, TableValue>[] = [];
  for await (const slice of source.slices()) {
    for (let row = 0; row < slice.length && rows.length < most; row++)
      rows.push(new Map(source.columns.map(({ name }, i) => [name, slice.valueAt(row, i)])));
    if (rows.length === most) break;
  }
  return rows;
}

/**
 * Shows the named columns of a table that has `totalRows` rows, of which at most `MOST_LISTED_ROWS`
 * appear. A short and wide table is transposed, with each column's description beside it.
 */
export async function htmlTable(
  source: TableSource,
  names: readonly string[],
  totalRows: number,
): Promise<Markup> {
  const rows = await firstRows(source, MOST_LISTED_ROWS);
  const columns = [...new Set(names)].flatMap((name) =>
    source.columns.filter((column) => column.name === name),
  );
  const formatValue = (row: Map<string, TableValue>, name: string): string =>
    formatTableValue(row.get(name), row.get(errorColumn(name)));
  if (totalRows === 1 || (totalRows <= MOST_TRANSPOSED_ROWS && columns.length > MANY_COLUMNS)) {
    const lines = columns.map(
      ({ name, description }) =>
        html`<tr>
          <th>${name}</th>
          ${rows.map((row) => html`<td>${formatValue(row, name)}</td>`)}
          <td class="aside">${description}</td>
        </tr>`,
    );
    return html`<div class="scroll tall">
      <table>
        <tbody>
          ${lines}
        </tbody>
      </table>
    </div>`;
  }
  const head = columns.map(
    ({ name, description }) => html`<th title="${description}">${name}</th>`,
  );
  const lines = rows.map(
    (row) =>
      html`<tr>
        ${columns.map(({ name }) => html`<td>${formatValue(row, name)}</td>`)}
      </tr>`,
  );
  return html`<div class="scroll">
      <table>
        <thead>
          <tr>
            ${head}
          </tr>
        </thead>
        <tbody>
          ${lines}
        </tbody>
      </table>
    </div>
    ${totalRows > MANY_ROWS && html`<p class="aside">${totalRows > rows.length && `The first ${rows.length} of `}${totalRows.toLocaleString('en-US')} rows; the table scrolls.</p>`}`;
}
