// Reads a network from a Matrix Market file, which holds its adjacency matrix either as a list of
// entries (coordinate) or in full (array).
import { quote, type ParseReporter } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { numberIn, wholeNumberOf } from '../fields.js';
import { Lines } from '../lines.js';
import { counted } from '../messages.js';
import { numberedNodes } from '../node-order.js';
import type { ParsedNetwork } from '../pack.js';
import { checkNodeCount, entryIn, nodeIn } from './numbered.js';

export function readMatrixMarket(text: Uint8Array, reporter: ParseReporter): ParsedNetwork {
  const lines = new Lines(text);
  let banner = '';
  while (lines.next() && lines.isComment)
    if (/^%+MatrixMarket/i.test(lines.text())) banner = lines.text().toLowerCase();
  const isArray = /\sarray\s/.test(banner);
  const sizeLine = lines.number;
  const [rows, columns, declaredEntries] = lines.fields().map(wholeNumberOf);
  if (!(columns >= 0 && (isArray || declaredEntries >= 0)))
    reporter.refuse(
      `${quote(lines.text())} is not the numbers of ${isArray ? 'rows and columns' : 'rows, columns and entries'}`,
      sizeLine,
    );
  if (rows !== columns)
    reporter.refuse(
      `a network's matrix is square, and this one is ${rows} by ${columns}`,
      sizeLine,
    );
  checkNodeCount(rows, lines, reporter);

  const ends = new Ends();
  const { found, promised } = isArray
    ? readArray(lines, rows, banner, ends, reporter)
    : { found: readCoordinates(lines, rows, ends, reporter), promised: declaredEntries };
  if (found !== promised)
    reporter.refuse(`this line promises ${promised} entries, and the file has ${found}`, sizeLine);
  return {
    names: numberedNodes(rows),
    ends: ends.view(),
    form: 'Matrix Market, with a link for each entry that is not 0',
  };
}

/** Returns the number of entries. */
function readCoordinates(lines: Lines, nodes: number, ends: Ends, reporter: ParseReporter): number {
  let [entries, zeros] = [0, 0];
  for (; lines.nextRow(); entries++) {
    const row = nodeIn(lines, 0, nodes, reporter);
    const column = nodeIn(lines, 1, nodes, reporter);
    // A complex entry has two fields.
    if (numberIn(lines, 2) === 0 && !numberIn(lines, 3)) zeros += Number(row !== column);
    else ends.add(row, column);
  }
  if (zeros > 0) reporter.warn(`left out ${counted(zeros, 'listed pair')} with the value 0`);
  return entries;
}

/** The entries come column by column. Of a symmetric matrix, only the lower triangle is stored. */
function readArray(
  lines: Lines,
  nodes: number,
  banner: string,
  ends: Ends,
  reporter: ParseReporter,
): { found: number; promised: number } {
  const storesBothTriangles = !/symmetric|hermitian/.test(banner);
  // A skew-symmetric matrix leaves out its diagonal too.
  const diagonalOffset = Number(banner.includes('skew'));
  const firstRowOf = (column: number): number =>
    storesBothTriangles ? 0 : column + diagonalOffset;
  const promised = storesBothTriangles
    ? nodes * nodes
    : (nodes * (nodes + 1)) / 2 - diagonalOffset * nodes;
  let found = 0;
  for (let column = 0, row = firstRowOf(0); lines.nextRow(); found++) {
    if (entryIn(lines, 0, reporter) !== 0 || numberIn(lines, 1)) ends.add(row, column);
    if (++row === nodes) row = firstRowOf(++column);
  }
  return { found, promised };
}
