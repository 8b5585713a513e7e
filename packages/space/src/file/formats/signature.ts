// Recognises a network file's format by its first lines.
import type { ParseReporter } from '@episweep/model';
import { BLANKS, textOf } from '../lines.js';
import { firstLines } from '../messages.js';
import { type Format, type ReadingOptions, TABLE_FORMATS } from '../options.js';

/** The formats whose first lines say what they are. */
export type AnnouncedFormat = Exclude<Format, (typeof TABLE_FORMATS)[number]>;

/** A signature is sought in so much of a file. */
const OPENING_BYTES: number = 64 * 1024;

/** Each is tried on a file's opening, without its comments. */
const SIGNATURES: readonly (readonly [AnnouncedFormat, RegExp])[] = [
  ['graphml', /^(?=<)[^]*<(\w+:)?graphml[\s>]/],
  ['gml', /^(\w+[ \t]+("[^"]*"|\S+)\s+){0,8}graph\s*\[/],
  ['pajek', /^\*(vertices|network)\b/i],
];

/** Formats that are not read, and that would otherwise be taken for a table. */
const UNREADABLE_FORMATS: readonly (readonly [string, RegExp])[] = [
  ['GEXF', /^(?=<)[^]*<gexf[\s>]/],
  ['XML or HTML', /^<(\?xml|!|html|\w+(\s+[\w:]+=|>\s*<))/i],
  ['JSON or a Python literal', /^(\{\s*(["'{}]|\w+:)|\[\s*[[{("'])/],
  ['Graphviz DOT', /^(\/\*[^]*?\*\/\s*)?(strict\s+)?(di)?graph\b[^\n{]*\s*\{(?!['}].*\n)/i],
  ['YAML', /^(---\s|!!python|\w+:\s*\n\s*(-|\w+:) )/],
  ['UCINET DL', /^dl[\s,]+(n|nr)\s*=?\s*\d/i],
  ['GDF', /^nodedef>/i],
  ['LEDA', /^LEDA\.GRAPH/],
  ['DIMACS', /^(c\b.*\s+)*p\s+[a-z]+\s+\d+\s+\d+\s/],
  [
    'a Git LFS pointer, which stands for a file that was not downloaded',
    /^version https:\/\/git-lfs/,
  ],
];

/** The format that a file announces or is said to have. Undefined for a table of plain text. */
export function announcedFormat(
  text: Uint8Array,
  options: ReadingOptions,
  reporter: ParseReporter,
): AnnouncedFormat | undefined {
  const opening = textOf(text, 0, OPENING_BYTES).replace(/\r\n?/g, '\n');
  const content = opening.replace(/^[ \t]*([#%]|\/\/).*/gm, '').trimStart();
  const found = /^[ \t]*%{1,2}MatrixMarket/im.test(opening)
    ? 'matrix-market'
    : SIGNATURES.find(([, signature]) => signature.test(content))?.[0];
  const { format = found, ...tableOptions } = options;
  if (found && format !== found)
    reporter.refuse(`format is ${format}, but this file's first lines say that it is ${found}`);

  const foreign = format
    ? undefined
    : UNREADABLE_FORMATS.find(([, signature]) => signature.test(content));
  if (foreign)
    reporter.refuse(
      `this looks like ${foreign[0]}, which cannot be read. Save the network as an edge list, GraphML or GML. If it is an edge list, set "format: edge-list".${firstLines(text, BLANKS)}`,
    );
  const isTable = format === undefined || TABLE_FORMATS.some((name) => name === format);
  const meaninglessOption = Object.keys(tableOptions).find(
    (name) => !isTable || (name !== 'header' && format && format !== 'edge-list'),
  );
  if (meaninglessOption)
    reporter.refuse(
      `${meaninglessOption} has no meaning for the format ${format}. Leave it out, or use cases to give it to other files only.`,
    );
  return isTable ? undefined : (format as AnnouncedFormat);
}
