import { errorColumn, formatTableValue } from '@episweep/model';
import { element, type PageTable } from '@episweep/report/browser';

/** A small result table as HTML, under its name. `points` has only one row, so it is transposed. */
export function htmlTable({ table, columns, starts }: PageTable): HTMLElement[] {
  const shown = columns.filter(({ description }) => description);
  const texts = shown.map(({ name, values }) => {
    const errors = columns.find((column) => column.name === errorColumn(name))?.values;
    return [name, ...values.map((value, row) => formatTableValue(value, errors?.[row]))];
  });
  // The table holds one point, so `starts[1]` is its number of rows. The header adds one.
  const lines =
    table === 'points'
      ? texts.map((line, i) => [...line, shown[i].description])
      : Array.from({ length: starts[1] + 1 }, (_, row) => texts.map((line) => line[row]));
  const rows = lines.map((line, row) =>
    element(
      'tr',
      {},
      ...line.map((text, i) =>
        element((table === 'points' ? i : row) === 0 ? 'th' : 'td', {}, text),
      ),
    ),
  );
  return [
    element('h3', {}, table),
    element(
      'div',
      { className: 'scroll' },
      element('table', { id: table }, element('tbody', {}, ...rows)),
    ),
  ];
}
