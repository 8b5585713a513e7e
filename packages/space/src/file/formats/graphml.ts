import type { Reader } from '@episweep/model';
import type * as Saxes from 'saxes';
import type { Listing } from '../pack.js';
import { DeclaredGraph } from './declared-graph.js';

/** A large file is decoded in pieces, since a string holds no more than 512 MiB. */
const PIECE_BYTES: number = 1 << 20;

export function readGraphMl(text: Uint8Array, reader: Reader): Listing {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An import would slow the start of every command.
  const { SaxesParser } = require('saxes') as typeof Saxes;
  const parser = new SaxesParser({ xmlns: false });
  const graph = new DeclaredGraph(reader);
  /** The ids of the keys that hold a node's name or label. */
  const namingKeys = new Map<string, 'name' | 'label'>();
  const open: string[] = [];
  let node: ReturnType<DeclaredGraph['addNode']> = {};
  let naming: 'name' | 'label' | undefined;
  let graphs = 0;

  parser.on('error', ({ message }) =>
    reader.refuse(`this is not well-formed XML: ${message.replace(/^\d+:\d+: /, '')}`, parser.line),
  );
  parser.on('opentag', ({ name, attributes }) => {
    const parent = open.at(-1);
    const element = name.slice(name.indexOf(':') + 1);
    // What a program keeps under <data> is its own, whatever it is called.
    const isForeign = open.includes('data');
    open.push(element);
    naming = undefined;
    if (isForeign) return;
    if (element === 'graph' && ++graphs > 1)
      reader.refuse(
        'a second graph starts here. Save one graph, with no graph inside a node.',
        parser.line,
      );
    if (element === 'hyperedge')
      reader.refuse('a hyperedge cannot be read. Save its pairs of nodes as edges.', parser.line);
    if (element === 'node') node = graph.addNode(attributes.id, parser.line);
    if (element === 'edge') graph.addLink(attributes.source, attributes.target, parser.line);
    if (element === 'data' && parent === 'node') naming = namingKeys.get(attributes.key);
    const meaning = element === 'key' ? attributes['attr.name'] : undefined;
    if (meaning === 'name' || meaning === 'label') namingKeys.set(attributes.id, meaning);
  });
  for (const event of ['text', 'cdata'] as const)
    parser.on(event, (content) => {
      if (naming) node[naming] = (node[naming] ?? '') + content;
    });
  parser.on('closetag', () => {
    open.pop();
    naming = undefined;
  });

  const decoder = new TextDecoder();
  // XML allows nothing before its declaration, and editors often leave an empty line there.
  for (
    let at = Math.max(
      0,
      text.findIndex((byte) => byte > 32),
    );
    at < text.length;
    at += PIECE_BYTES
  )
    parser.write(decoder.decode(text.subarray(at, at + PIECE_BYTES), { stream: true }));
  parser.close();
  return graph.listing('GraphML');
}
