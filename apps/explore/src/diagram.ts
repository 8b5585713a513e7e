// Draws the diagram of a model's stocks and flows.
import dagre from '@dagrejs/dagre';
import { svgElement } from '@episweep/report/browser';

/** What the diagram needs of a definition. */
export interface StocksAndFlows {
  readonly stocks: Readonly<Record<string, unknown>>;
  readonly flows?: readonly Readonly<
    Partial<Record<'from' | 'to' | 'name' | 'rate' | 'infection', string>>
  >[];
}

const LETTER_WIDTH: number = 6.6;

/** Stocks as boxes and flows as arrows. A birth starts at a small circle, and a death ends at one. */
export function diagram({ stocks, flows = [] }: StocksAndFlows): SVGElement {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', nodesep: 22, ranksep: 26, marginx: 8, marginy: 8 });
  const names = Object.keys(stocks);
  names.forEach((label, i) =>
    graph.setNode(`stock ${i}`, { label, width: 34 + 9 * label.length, height: 40 }),
  );
  flows.forEach(({ from, to, rate, name: label = rate ?? '', infection }, i) => {
    const [start, end] = [from, to].map((stock) =>
      stock === undefined ? `outside ${i}` : `stock ${names.indexOf(stock)}`,
    );
    if (from === undefined || to === undefined)
      graph.setNode(`outside ${i}`, { width: 12, height: 12 });
    // The layout keeps heavy edges short and straight, so flows between stocks form the main line.
    const weight = from === undefined || to === undefined ? 1 : 10;
    graph.setEdge(
      start,
      end,
      {
        label,
        infection,
        weight,
        width: LETTER_WIDTH * label.length + 8,
        height: 18,
        labelpos: 'c',
      },
      String(i),
    );
  });
  dagre.layout(graph);

  const text = (x: number, y: number, content: string, more: object = {}): SVGElement =>
    svgElement('text', { x, y, dy: '0.35em', 'text-anchor': 'middle', ...more }, content);
  const arrows = graph.edges().flatMap((key) => {
    const edge = graph.edge(key) as dagre.GraphEdge & {
      x: number;
      y: number;
      label: string;
      infection?: string;
    };
    const isInfection = /^(true|yes)$/i.test(edge.infection ?? '');
    const d = `M${edge.points.map(({ x, y }) => `${x} ${y}`).join('L')}`;
    return [
      svgElement('path', {
        d,
        fill: 'none',
        stroke: isInfection ? '#d55e00' : '#555',
        'stroke-width': isInfection ? 2.6 : 1.3,
        'stroke-linejoin': 'round',
        'marker-end': 'url(#arrow)',
      }),
      text(edge.x, edge.y, edge.label, {
        stroke: 'white',
        'stroke-width': 8,
        'stroke-linejoin': 'round',
        'paint-order': 'stroke',
      }),
    ];
  });
  const boxes = graph.nodes().flatMap((id) => {
    const { x, y, width, height, label } = graph.node(id);
    if (label === undefined)
      return [svgElement('circle', { cx: x, cy: y, r: 6, fill: 'white', stroke: '#555' })];
    return [
      svgElement('rect', {
        x: x - width / 2,
        y: y - height / 2,
        width,
        height,
        rx: 5,
        fill: '#e3f0fa',
        stroke: '#0072b2',
        class: 'stock',
      }),
      text(x, y, label, { 'font-size': 15, 'font-weight': 600 }),
    ];
  });
  const head = svgElement(
    'marker',
    {
      id: 'arrow',
      viewBox: '0 0 10 10',
      refX: 9,
      refY: 5,
      markerWidth: 10,
      markerHeight: 10,
      markerUnits: 'userSpaceOnUse',
      orient: 'auto',
    },
    svgElement('path', { d: 'M0 0L10 5L0 10z', fill: '#555' }),
  );
  const { width = 0, height = 0 } = graph.graph();
  return svgElement(
    'svg',
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      'font-size': 12,
      role: 'img',
      'aria-label': 'Stocks and flows',
    },
    head,
    ...arrows,
    ...boxes,
  );
}
