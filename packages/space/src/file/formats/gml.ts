// Reads a network from GML, which is nested lists of keys and values: `graph [ node [ id 1 ] ]`.
import { quote, type ParseReporter } from '@episweep/model';
import { textOf } from '../lines.js';
import type { ParsedNetwork } from '../pack.js';
import { GraphCollector } from './graph-collector.js';

/** The end of Unicode. `String.fromCodePoint` throws beyond it. */
const LAST_CODE_POINT: number = 0x10ffff;

const [NEWLINE, RETURN, SPACE, QUOTE, HASH, OPEN_BRACKET, CLOSE_BRACKET] = [
  10, 13, 32, 34, 35, 91, 93,
];

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  quot: '"',
  apos: "'",
  lt: '<',
  gt: '>',
};

/** A key whose value is a list in square brackets, and the plain values in that list. */
interface List {
  /** Its key and those of the lists around it, such as `graph.node`. */
  readonly path: string;
  readonly line: number;
  readonly values: Map<string, string>;
}

export function readGml(text: Uint8Array, reporter: ParseReporter): ParsedNetwork {
  const graph = new GraphCollector(reporter);
  const tokens = new Tokens(text, reporter);
  const openLists: List[] = [];
  let graphCount = 0;
  for (let key = tokens.next(); key !== undefined; key = tokens.next()) {
    if (key === ']') {
      const { path, line, values } =
        openLists.pop() ?? reporter.refuse('this "]" closes nothing', tokens.line);
      if (path === 'graph.edge') graph.addLink(values.get('source'), values.get('target'), line);
      if (path === 'graph.node') {
        const node = graph.addNode(values.get('id'), line);
        [node.name, node.label] = [values.get('name'), values.get('label')];
      }
      continue;
    }
    const value = tokens.next();
    if (value === undefined || value === ']' || !/^[\p{L}_]/u.test(key))
      reporter.refuse(`${quote(key)} is not a key with a value, as GML has`, tokens.line);
    const list = openLists.at(-1);
    if (value !== '[') {
      list?.values.set(key, unquoted(value));
      continue;
    }
    // Only the first two levels matter, so a deep list costs no long path.
    const path = openLists.length > 1 ? '' : list ? `${list.path}.${key}` : key;
    if (path === 'graph' && ++graphCount > 1)
      reporter.refuse('a second graph starts here. Save one graph in a file.', tokens.line);
    openLists.push({ path, line: tokens.line, values: new Map() });
  }
  if (openLists.length > 0)
    reporter.refuse(
      'this "[" is never closed, so the file may have been cut short',
      openLists.at(-1)?.line,
    );
  return graph.toNetwork('GML');
}

function unquoted(token: string): string {
  if (!token.startsWith('"')) return token;
  return token.slice(1, -1).replace(/&(#\d+|#x[\da-f]+|\w+);/gi, (entity, name: string) => {
    if (!name.startsWith('#')) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : entity;
    // A 0 in front lets `Number` read both 65 and x41.
    const code = Number(`0${name.slice(1)}`);
    return code <= LAST_CODE_POINT ? String.fromCodePoint(code) : entity;
  });
}

/** Splits GML into brackets, words, and strings with their quotes. */
class Tokens {
  line: number = 1;
  private at: number = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly reporter: ParseReporter,
  ) {}

  next(): string | undefined {
    const { bytes } = this;
    for (let isComment = false; this.at < bytes.length; this.advance()) {
      const byte = bytes[this.at];
      isComment = byte === HASH || (isComment && byte !== NEWLINE && byte !== RETURN);
      if (!isComment && byte > SPACE) break;
    }
    if (this.at === bytes.length) return undefined;
    const [start, line] = [this.at, this.line];
    const first = bytes[this.at++];
    if (first === QUOTE) {
      while (this.at < bytes.length && bytes[this.at] !== QUOTE) this.advance();
      if (this.at++ === bytes.length)
        this.reporter.refuse('a quotation mark is never closed', line);
    } else if (first !== OPEN_BRACKET && first !== CLOSE_BRACKET) {
      while (
        bytes[this.at] > SPACE &&
        bytes[this.at] !== OPEN_BRACKET &&
        bytes[this.at] !== CLOSE_BRACKET
      )
        this.at++;
    }
    return textOf(bytes, start, this.at);
  }

  private advance(): void {
    const byte = this.bytes[this.at++];
    if (byte === NEWLINE || (byte === RETURN && this.bytes[this.at] !== NEWLINE)) this.line++;
  }
}
