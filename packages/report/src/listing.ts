import { errorColumn, formatCell } from '@episweep/core';
import type { Cell, TableSource } from '@episweep/core/study';
import { html, type Markup } from './html.js';

export const MOST_LISTED_ROWS: number = 200;

/** The first rows of a table. */
export async function firstRows(source: TableSource, most: number): Promise<Map<string, Cell>[]> {
  const rows: Map<string, Cell>[] = [];
  for await (const slice of source.slices()) {
    for (let row = 0; row < slice.length && rows.length < most; row++)
      rows.push(new Map(source.columns.map(({ name }, i) => [name, slice.cellAt(row, i)])));
    if (rows.length === most) break;
  }
  return rows;
}

/** Some columns of a table for people to read. A single row stands upright, beside the columns' meanings. */
export async function listing(
  source: TableSource,
  names: readonly string[],
  rowCount: number,
): Promise<Markup> {
  const rows = await firstRows(source, MOST_LISTED_ROWS);
  const columns = [...new Set(names)].flatMap((name) =>
    source.columns.filter((column) => column.name === name),
  );
  const text = (row: Map<string, Cell>, name: string): string =>
    formatCell(row.get(name), row.get(errorColumn(name)));
  if (rowCount === 1) {
    const lines = columns.map(
      ({ name, description }) =>
        html`<tr>
          <th>${name}</th>
          <td>${text(rows[0], name)}</td>
          <td class="aside">${description}</td>
        </tr>`,
    );
    return html`<div class="scroll">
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
    ${rowCount > rows.length && html`<p class="aside">The first ${rows.length} of ${rowCount.toLocaleString('en-US')} rows.</p>`}`;
}
