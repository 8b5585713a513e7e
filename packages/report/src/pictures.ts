import type { Outline } from '@episweep/campaign';
import {
  analysisStream,
  type TableValue,
  type Model,
  type TableSource,
  type Values,
} from '@episweep/model';
import { firstRows } from './html-table.js';
import { evenlySpaced } from './page-data.js';

const MOST_PICTURES: number = 6;
const ROWS_TO_CHOOSE_FROM: number = 2000;

/**
 * Makes the table `picture`, which holds the model's picture of one replica for each of a few rows
 * of `critical` or `points`. A row of which the model draws nothing is left out.
 */
export async function pictureTable(
  picture: NonNullable<Model['picture']>,
  mainTable: TableSource,
  { parameters, control }: Outline,
): Promise<{ source: TableSource; rows: number } | undefined> {
  const candidates = (await firstRows(mainTable, ROWS_TO_CHOOSE_FROM)).filter(
    (row) => !control || row.get(control) !== null,
  );
  const drawn = evenlySpaced(candidates, MOST_PICTURES)
    .map((row) => {
      const values = parameters.map(
        (name) => [name, roundForLabel(row.get(name) ?? null)] as const,
      );
      const given = parameters.map((name) => [name, row.get(name) ?? null]);
      const point = Object.fromEntries(given.filter(([, value]) => value !== null)) as Values;
      return {
        parameterValues: values.map(([, value]) => value),
        pictureColumns: picture(point, analysisStream('picture')),
      };
    })
    .filter(({ pictureColumns }) => Object.keys(pictureColumns).length > 0);
  if (drawn.length === 0) return undefined;
  const names = Object.keys(drawn[0].pictureColumns);
  const slices = drawn.map(({ parameterValues, pictureColumns }) => ({
    length: pictureColumns[names[0]].length,
    valueAt: (row: number, column: number) =>
      column < parameterValues.length
        ? parameterValues[column]
        : pictureColumns[names[column - parameterValues.length]][row],
  }));
  const source: TableSource = {
    columns: [...parameters, ...names].map((name) => ({ name, type: 'real', description: name })),
    slices: () => slices,
    close: () => Promise.resolve(),
  };
  return { source, rows: slices.reduce((sum, { length }) => sum + length, 0) };
}

/**
 * Rounds a value, since a critical value from a search has far more digits than a label can show.
 */
function roundForLabel(value: TableValue): TableValue {
  return typeof value === 'number' ? Number(value.toPrecision(5)) : value;
}
