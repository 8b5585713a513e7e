// Shows a result table as an HTML table.
import { type TableValue, errorColumn, formatTableValue, type TableSource } from '@episweep/model';
import { html, type Markup } from './html.js';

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
 * Shows the named columns of a table. A short and wide table is transposed, with each column's
 * description beside it.
 */
export async function listing(
  source: TableSource,
  names: readonly string[],
  rowCount: number,
): Promise<Markup> {
  const rows = await firstRows(source, MOST_LISTED_ROWS);
  const columns = [...new Set(names)].flatMap((name) =>
    source.columns.filter((column) => column.name === name),
  );
  const text = (row: Map<string, TableValue>, name: string): string =>
    formatTableValue(row.get(name), row.get(errorColumn(name)));
  if (rowCount === 1 || (rowCount <= MOST_TRANSPOSED_ROWS && columns.length > 12)) {
    const lines = columns.map(
      ({ name, description }) =>
        html`<tr>
          <th>${name}</th>
          ${rows.map((row) => html`<td>${text(row, name)}</td>`)}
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
        ${columns.map(({ name }) => html`<td>${text(row, name)}</td>`)}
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
    ${rowCount > MANY_ROWS && html`<p class="aside">${rowCount > rows.length && `The first ${rows.length} of `}${rowCount.toLocaleString('en-US')} rows; the table scrolls.</p>`}`;
}
