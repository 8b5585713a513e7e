import { quote, type Reader } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { orderDeclaredNodes } from '../node-order.js';
import type { Listing } from '../pack.js';

interface DeclaredNode {
  readonly id: string;
  /** Where it is first mentioned. */
  readonly line: number;
  isDeclared: boolean;
  name?: string;
  label?: string;
}

/** Collects the nodes and links of GraphML and GML, where a link names its nodes by their ids. */
export class DeclaredGraph {
  private readonly nodes: DeclaredNode[] = [];
  private readonly numbers: Map<string, number> = new Map();
  private readonly ends: Ends = new Ends();

  constructor(private readonly reader: Reader) {}

  /** Returns the node, which may then be given a name or a label. */
  addNode(id: string | undefined, line: number): Pick<DeclaredNode, 'name' | 'label'> {
    if (id === undefined) this.reader.refuse('this node has no id', line);
    const node = this.nodes[this.numberOf(id, line)];
    if (node.isDeclared) this.reader.refuse(`the node ${quote(id)} is declared twice`, line);
    node.isDeclared = true;
    return node;
  }

  addLink(source: string | undefined, target: string | undefined, line: number): void {
    if (source === undefined || target === undefined)
      this.reader.refuse('this edge does not have both a source and a target', line);
    this.ends.add(this.numberOf(source, line), this.numberOf(target, line));
  }

  /** The nodes are called by their names, or else their labels, if each has one of its own. Otherwise by their ids. */
  listing(format: string): Listing {
    const { nodes, reader } = this;
    const unknown = nodes.find(({ isDeclared }) => !isDeclared);
    if (unknown)
      reader.refuse(`this edge names ${quote(unknown.id)}, which is no node's id`, unknown.line);
    const key =
      (['name', 'label'] as const).find(
        (key) => new Set(nodes.map((node) => node[key]).filter(Boolean)).size === nodes.length,
      ) ?? 'id';
    const labels = nodes.map((node) => node[key] ?? '');
    return {
      ...orderDeclaredNodes(labels, this.ends.view(), reader),
      form: `${format}, with each node called by its ${key}, and any weights ignored`,
    };
  }

  private numberOf(id: string, line: number): number {
    const known = this.numbers.get(id);
    if (known !== undefined) return known;
    this.numbers.set(id, this.nodes.length);
    return this.nodes.push({ id, line, isDeclared: false }) - 1;
  }
}
