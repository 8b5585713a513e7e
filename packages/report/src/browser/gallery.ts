import type { TableValue } from '@episweep/model';
import type { PageData, PageTable } from '../page-data.js';
import { drawCurves, type Drawing } from './curves.js';
import { download, element } from './dom.js';
import { drawFit } from './fit.js';
import { drawHeatMap } from './heat-map.js';
import { drawIndices } from './indices.js';
import { drawKept } from './kept.js';
import { Menus } from './menus.js';
import { drawPrecision } from './precision.js';
import { drawScatter } from './scatter.js';
import { SLOPE_SPAN } from './curve-data.js';

/**
 * Draws all of a page's figures. A parameter's value that the reader chooses in one figure applies
 * to all.
 */
export class Gallery {
  readonly node: HTMLElement = element('div', { className: 'figures' });
  private readonly values: Map<string, TableValue> = new Map();
  /**
   * The choices in each figure's own menus, by the figure's title. They are kept when the data
   * changes.
   */
  private readonly choices: Map<string, Map<string, string>> = new Map();

  show(page: PageData): void {
    this.node.replaceChildren(...page.figures.flatMap((figure) => this.draw(figure, page) ?? []));
  }

  private draw(figure: PageData['figures'][number], page: PageData): HTMLElement | undefined {
    const { title, caption } = figure;
    const own = this.choices.get(title) ?? new Map<string, string>();
    this.choices.set(title, own);
    const changed = (isShared: boolean): void => {
      const [index, name] = [
        [...this.node.children].indexOf(node),
        document.activeElement?.getAttribute('name'),
      ];
      if (isShared) this.show(page);
      else node.replaceWith(this.draw(figure, page) ?? node);
      [...(this.node.children[index]?.querySelectorAll('select') ?? [])]
        .find((menu) => menu.name === name)
        ?.focus();
    };
    const menus = new Menus({ values: this.values, own, changed });
    const pageTable = page.pageTables.find(({ table }) => table === figure.table);
    const drawing = pageTable && drawingOf(figure, pageTable, page, menus);
    if (!drawing) return undefined;

    const save = (): void =>
      download(
        `${title.replace(/[^\p{L}\p{N}]+/gu, '-').toLowerCase()}.svg`,
        'image/svg+xml',
        new XMLSerializer().serializeToString(drawing.svg),
      );
    const slope =
      'slope' in figure &&
      `Each slope spans a factor of ${SLOPE_SPAN} in ${figure.x}, and its error is an upper bound.`;
    drawing.svg.setAttribute('role', 'img');
    drawing.svg.setAttribute('aria-label', title);
    const node = element(
      'figure',
      {},
      element(
        'header',
        {},
        element('h3', {}, title),
        element('button', { onclick: save }, 'Save as SVG'),
      ),
      menus.node,
      drawing.svg,
      element(
        'figcaption',
        {},
        [...drawing.notes, caption, slope, pageTable.note].filter(Boolean).join(' '),
      ),
    );
    return node;
  }
}

function drawingOf(
  figure: PageData['figures'][number],
  pageTable: PageTable,
  page: PageData,
  menus: Menus,
): Drawing | undefined {
  switch (figure.kind) {
    case 'curves':
      return drawCurves(figure, pageTable, page, menus);
    case 'map':
      return drawHeatMap(figure, pageTable, page, menus);
    case 'scatter':
      return drawScatter(figure, pageTable, page, menus);
    case 'runs':
    case 'bins':
      return drawKept(figure, pageTable, page, menus);
    case 'fit':
    case 'residuals':
    case 'profile':
      return drawFit(figure, pageTable, page, menus);
    case 'indices':
      return drawIndices(pageTable, page, menus);
    case 'precision':
      return drawPrecision(figure, pageTable);
  }
}
