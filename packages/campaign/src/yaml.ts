// Parses a campaign file into entries that each know their line and column.
import {
  type Entry,
  type Field,
  quote,
  refuse,
  refuseDecimalComma,
  type Scalar,
} from '@episweep/model';
import { isAlias, isMap, isSeq, LineCounter, type ParsedNode, parseDocument } from 'yaml';
import type { ErrorCode, YAMLMap } from 'yaml';

/** An alias shares its anchor's entry and is never expanded. This bounds the work of reading them. */
const MAX_ALIASES: number = 10_000;

/** No campaign key nests more than a few levels. */
const MAX_DEPTH: number = 32;

/** The parser's messages that speak to programmers, reworded. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  MULTIPLE_DOCS: 'a second document starts here, but a file holds one campaign',
  TAB_AS_INDENT: 'this line is indented with a tab; YAML needs spaces',
  BLOCK_AS_IMPLICIT_KEY:
    'a key cannot follow a value; check the indentation here and on the next line',
  MULTILINE_IMPLICIT_KEY: 'this is not a "key: value" line; it needs a colon followed by a space',
  RESOURCE_EXHAUSTION: 'this is nested too deeply',
};

/** Parses YAML or JSON. Scalars stay text: what they mean depends on the key. */
export function parseYaml(text: string, placeAt: (line: number, column: number) => string): Entry {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: false });
  const at = (offset: number): { place: string } => {
    const { line, col } = lineCounter.linePos(offset);
    return { place: placeAt(line, col) };
  };
  for (const error of document.errors) {
    refuse(at(error.pos[0]), CAUSES[error.code] ?? `this is not valid YAML: ${error.message}`);
  }

  const anchors = new Map<string, Entry>();
  let aliases = 0;

  function convert(node: ParsedNode | null, offset: number, depth: number): Entry {
    const where = at(node?.range[0] ?? offset);
    if (!node) return { kind: 'scalar', ...where, text: '' };
    if (depth > MAX_DEPTH) refuse(where, `this is nested more than ${MAX_DEPTH} levels deep`);
    if (isAlias(node)) {
      if (++aliases > MAX_ALIASES) refuse(where, `there are more than ${MAX_ALIASES} aliases`);
      return (
        anchors.get(node.source) ?? refuse(where, `no anchor &${node.source} ends before here`)
      );
    }
    let entry: Entry;
    if (isMap(node)) {
      entry = { kind: 'mapping', ...where, fields: convertFields(node, depth) };
    } else if (isSeq(node)) {
      const items = node.items.map((item) => convert(item, node.range[0], depth + 1));
      // If a list separates some items by ", " or ";", a comma without a space is probably decimal.
      const spaced = /\d;|,\s+[^\s\]]/.test(text.slice(node.range[0], node.range[1]));
      entry = { kind: 'list', ...where, items, spaced };
    } else {
      const written = node.value === null ? '' : node.source;
      entry = { kind: 'scalar', ...where, text: written, ...afterComma(written, node.range[1]) };
    }
    if (node.anchor) anchors.set(node.anchor, entry);
    return entry;
  }

  /**
   * The digits that follow a whole number and a comma without a space, which may be its decimals.
   */
  function afterComma(written: string, end: number): Pick<Scalar, 'afterComma'> {
    if (text[end] !== ',' || !/^[-+]?\d+$/.test(written)) return {};
    return { afterComma: /^,(\d+)(?![\d.eE])/.exec(text.slice(end, end + 40))?.[1] };
  }

  function convertFields(node: YAMLMap.Parsed, depth: number): Map<string, Field> {
    const fields = new Map<string, Field>();
    for (const pair of node.items) {
      const key = convert(pair.key, node.range[0], depth + 1);
      if (key.kind !== 'scalar') refuse(key, 'a key must be a name');
      const earlier = fields.get(key.text);
      if (earlier) refuse(key, `${quote(key.text)} is given twice; first at ${earlier.place}`);
      const value = convert(pair.value, pair.key.range[1], depth + 1);
      if (value.kind === 'scalar' && value.afterComma) {
        refuseDecimalComma(value, `${value.text},${value.afterComma}`);
      }
      fields.set(key.text, { place: key.place, value });
    }
    return fields;
  }

  return convert(document.contents, 0, 0);
}
