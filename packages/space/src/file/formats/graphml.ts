// Reads a network from GraphML, which is XML with an element for each node and each edge.
import type { ParseReporter } from '@episweep/model';
import type * as Saxes from 'saxes';
import type { ParsedNetwork } from '../pack.js';
import { GraphCollector } from './graph-collector.js';

/** A large file is decoded in pieces, since a string holds no more than 512 MiB. */
const PIECE_BYTES: number = 1 << 20;
const SPACE: number = 32;

export function readGraphMl(text: Uint8Array, reporter: ParseReporter): ParsedNetwork {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An import would slow the start of every command.
  const { SaxesParser } = require('saxes') as typeof Saxes;
  const parser = new SaxesParser({ xmlns: false });
  const graph = new GraphCollector(reporter);
  /** The ids of the keys that hold a node's name or label. */
  const fieldOfKey = new Map<string, 'name' | 'label'>();
  const openElements: string[] = [];
  let node: ReturnType<GraphCollector['addNode']> = {};
  /** Set while the parser is inside the <data> that holds the present node's name or label. */
  let fieldBeingRead: 'name' | 'label' | undefined;
  let graphCount = 0;

  parser.on('error', ({ message }) =>
    reporter.refuse(
      `this is not well-formed XML: ${message.replace(/^\d+:\d+: /, '')}`,
      parser.line,
    ),
  );
  parser.on('opentag', ({ name, attributes }) => {
    const parent = openElements.at(-1);
    const element = name.slice(name.indexOf(':') + 1);
    // Skip the elements inside <data>. Programs such as yEd store their own XML there, in which an
    // element called node or graph is no part of the network.
    const isInsideData = openElements.includes('data');
    openElements.push(element);
    fieldBeingRead = undefined;
    if (isInsideData) return;
    if (element === 'graph' && ++graphCount > 1)
      reporter.refuse(
        'a second graph starts here. Save one graph, with no graph inside a node.',
        parser.line,
      );
    if (element === 'hyperedge')
      reporter.refuse('a hyperedge cannot be read. Save its pairs of nodes as edges.', parser.line);
    if (element === 'node') node = graph.addNode(attributes.id, parser.line);
    if (element === 'edge') graph.addLink(attributes.source, attributes.target, parser.line);
    if (element === 'data' && parent === 'node') fieldBeingRead = fieldOfKey.get(attributes.key);
    const attributeName = element === 'key' ? attributes['attr.name'] : undefined;
    if (attributeName === 'name' || attributeName === 'label')
      fieldOfKey.set(attributes.id, attributeName);
  });
  for (const event of ['text', 'cdata'] as const)
    parser.on(event, (content) => {
      if (fieldBeingRead) node[fieldBeingRead] = (node[fieldBeingRead] ?? '') + content;
    });
  parser.on('closetag', () => {
    openElements.pop();
    fieldBeingRead = undefined;
  });

  const decoder = new TextDecoder();
  // XML allows nothing before its declaration, and editors often leave an empty line there.
  const firstVisible = text.findIndex((byte) => byte > SPACE);
  for (let at = Math.max(0, firstVisible); at < text.length; at += PIECE_BYTES)
    parser.write(decoder.decode(text.subarray(at, at + PIECE_BYTES), { stream: true }));
  parser.close();
  return graph.toNetwork('GraphML');
}
