// What Matrix Market and Pajek share: they declare their nodes, and number them from 1.
import { quote, type ParseReporter } from '@episweep/model';
import { MAX_NODES } from '../../graph/graph.js';
import { numberIn, wholeNumberIn } from '../fields.js';
import type { Lines } from '../lines.js';

export function checkNodeCount(nodes: number, lines: Lines, reporter: ParseReporter): void {
  if (!(nodes >= 1 && nodes <= MAX_NODES))
    reporter.refuse(
      `${quote(lines.text())} must give a number of nodes from 1 to ${MAX_NODES}`,
      lines.number,
    );
}

/** The node in a field, counted from 0. */
export function nodeIn(
  lines: Lines,
  field: number,
  nodes: number,
  reporter: ParseReporter,
): number {
  if (field >= lines.width)
    reporter.refuse(`${quote(lines.text())} does not name two nodes`, lines.number);
  const value = wholeNumberIn(lines.bytes, lines.from(field), lines.to(field));
  if (!(value >= 1 && value <= nodes))
    reporter.refuse(`${quote(lines.field(field))} is not a node from 1 to ${nodes}`, lines.number);
  return value - 1;
}

/** The entry of a matrix in a field. */
export function entryIn(lines: Lines, field: number, reporter: ParseReporter): number {
  const value = numberIn(lines, field);
  if (Number.isNaN(value))
    reporter.refuse(`${quote(lines.field(field))} is not a number`, lines.number);
  return value;
}
