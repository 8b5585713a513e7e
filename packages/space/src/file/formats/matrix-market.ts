import { quote, type Reader } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { numberIn, wholeNumberOf } from '../fields.js';
import { Lines } from '../lines.js';
import { counted } from '../messages.js';
import { numberedNodes } from '../node-order.js';
import type { Listing } from '../pack.js';
import { checkNodeCount, entryIn, nodeIn } from './numbered.js';

export function readMatrixMarket(text: Uint8Array, reader: Reader): Listing {
  const lines = new Lines(text);
  let banner = '';
  while (lines.next() && lines.isComment)
    if (/^%+MatrixMarket/i.test(lines.text())) banner = lines.text().toLowerCase();
  const isArray = /\sarray\s/.test(banner);
  const sizeLine = lines.number;
  const [rows, columns, declared] = lines.fields().map(wholeNumberOf);
  if (!(columns >= 0 && (isArray || declared >= 0)))
    reader.refuse(
      `${quote(lines.text())} is not the numbers of ${isArray ? 'rows and columns' : 'rows, columns and entries'}`,
      sizeLine,
    );
  if (rows !== columns)
    reader.refuse(`a network's matrix is square, and this one is ${rows} by ${columns}`, sizeLine);
  checkNodeCount(rows, lines, reader);

  const ends = new Ends();
  const { found, promised } = isArray
    ? readArray(lines, rows, banner, ends, reader)
    : { found: readCoordinates(lines, rows, ends, reader), promised: declared };
  if (found !== promised)
    reader.refuse(`this line promises ${promised} entries, and the file has ${found}`, sizeLine);
  return {
    names: numberedNodes(rows),
    ends: ends.view(),
    form: 'Matrix Market, with a link for each entry that is not 0',
  };
}

/** Returns the number of entries. */
function readCoordinates(lines: Lines, nodes: number, ends: Ends, reader: Reader): number {
  let [entries, zeros] = [0, 0];
  for (; lines.nextRow(); entries++) {
    const row = nodeIn(lines, 0, nodes, reader);
    const column = nodeIn(lines, 1, nodes, reader);
    // A complex entry has two fields.
    if (numberIn(lines, 2) === 0 && !numberIn(lines, 3)) zeros += Number(row !== column);
    else ends.add(row, column);
  }
  if (zeros > 0) reader.warn(`left out ${counted(zeros, 'listed pair')} with the value 0`);
  return entries;
}

/** The entries come column by column. Of a symmetric matrix, only the lower triangle is stored. */
function readArray(
  lines: Lines,
  nodes: number,
  banner: string,
  ends: Ends,
  reader: Reader,
): { found: number; promised: number } {
  const isWhole = !/symmetric|hermitian/.test(banner);
  const below = Number(banner.includes('skew'));
  const topOf = (column: number): number => (isWhole ? 0 : column + below);
  const promised = isWhole ? nodes * nodes : (nodes * (nodes + 1)) / 2 - below * nodes;
  let found = 0;
  for (let column = 0, row = topOf(0); lines.nextRow(); found++) {
    if (entryIn(lines, 0, reader) !== 0 || numberIn(lines, 1)) ends.add(row, column);
    if (++row === nodes) row = topOf(++column);
  }
  return { found, promised };
}
