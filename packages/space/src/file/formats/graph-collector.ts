// Builds a network from a file that declares each node with an id, as GraphML and GML do.
import { quote, type ParseReporter } from '@episweep/model';
import { Ends } from '../../graph/graph.js';
import { orderDeclaredNodes } from '../node-order.js';
import type { ParsedNetwork } from '../pack.js';

interface DeclaredNode {
  readonly id: string;
  /** Where it is first mentioned. */
  readonly line: number;
  isDeclared: boolean;
  name?: string;
  label?: string;
}

/** Collects the nodes and links of GraphML and GML, where a link names its nodes by their ids. */
export class GraphCollector {
  private readonly nodes: DeclaredNode[] = [];
  private readonly numberOfId: Map<string, number> = new Map();
  private readonly ends: Ends = new Ends();

  constructor(private readonly reporter: ParseReporter) {}

  /** Returns the node, which may then be given a name or a label. */
  addNode(id: string | undefined, line: number): Pick<DeclaredNode, 'name' | 'label'> {
    if (id === undefined) this.reporter.refuse('this node has no id', line);
    const node = this.nodes[this.numberOf(id, line)];
    if (node.isDeclared) this.reporter.refuse(`the node ${quote(id)} is declared twice`, line);
    node.isDeclared = true;
    return node;
  }

  addLink(source: string | undefined, target: string | undefined, line: number): void {
    if (source === undefined || target === undefined)
      this.reporter.refuse('this edge does not have both a source and a target', line);
    this.ends.add(this.numberOf(source, line), this.numberOf(target, line));
  }

  /**
   * The network that was collected. Its nodes are called by their names if each has its own, else
   * by their labels if each has its own, and else by their ids.
   */
  toNetwork(format: string): ParsedNetwork {
    const { nodes, reporter } = this;
    const undeclared = nodes.find(({ isDeclared }) => !isDeclared);
    if (undeclared)
      reporter.refuse(
        `this edge names ${quote(undeclared.id)}, which is no node's id`,
        undeclared.line,
      );
    const key =
      (['name', 'label'] as const).find(
        (key) => new Set(nodes.map((node) => node[key]).filter(Boolean)).size === nodes.length,
      ) ?? 'id';
    const labels = nodes.map((node) => node[key] ?? '');
    return {
      ...orderDeclaredNodes(labels, this.ends.view(), reporter),
      form: `${format}, with each node called by its ${key}, and any weights ignored`,
    };
  }

  /** A node's number. An id that is new adds a node, since a link may come before its nodes. */
  private numberOf(id: string, line: number): number {
    const known = this.numberOfId.get(id);
    if (known !== undefined) return known;
    this.numberOfId.set(id, this.nodes.length);
    return this.nodes.push({ id, line, isDeclared: false }) - 1;
  }
}
