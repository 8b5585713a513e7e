// The script of the page that `episweep explore` writes.
import { compartments } from '@episweep/compartments';
import { applies, errorColumn, findModel, formatCell, type Value } from '@episweep/core';
import { type CampaignSpec, campaignText } from '@episweep/core/campaign';
import { download, element, Gallery, type Sheet } from '@episweep/report/browser';
import { controlFor } from './controls.js';
import { diagram, type Outline } from './diagram.js';
import { solve } from './solve.js';

const original = JSON.parse(document.getElementById('data')?.textContent ?? '') as CampaignSpec;
const model = findModel([compartments], original.model, original.definition);
const grid = { ...original.parameters, ...original.cases?.[0] };
const values: Map<string, Value | undefined> = new Map();

const gallery = new Gallery();
const [notices, tables] = [element('div'), element('div', { id: 'results' })];
const file = element('textarea', { id: 'campaign', readOnly: true, rows: 18 });
const panel = element('div', { className: 'sliders' });
let isDue = false;

/** Once a frame at most, however fast the slider moves. */
function schedule(): void {
  if (!isDue) requestAnimationFrame(update);
  isDue = true;
  document.body.dataset.ready = 'false';
}

function update(): void {
  isDue = false;
  const point = Object.fromEntries(values);
  const parameters = Object.fromEntries(
    [...values].filter(
      ([name, value]) => value !== undefined && applies(model.parameters[name], point),
    ),
  ) as CampaignSpec['parameters'];

  const analysis = Object.fromEntries(
    Object.entries(original.analysis).filter(([key]) => key !== 'scaling'),
  );
  const spec = { ...original, cases: undefined, parameters, analysis };
  file.value = campaignText(spec);
  const solution = solve(model, spec);
  const lines = typeof solution === 'string' ? [solution] : solution.warnings;
  notices.replaceChildren(...lines.map((line) => element('p', { className: 'notice' }, line)));
  const sheets = typeof solution === 'string' ? [] : solution.sheets;
  gallery.show({ figures: model.figures?.(analysis) ?? [], sheets, swept: [] });
  tables.replaceChildren(
    ...sheets.filter(({ table, starts }) => table !== 'series' && starts[1] > 0).flatMap(listing),
  );
  document.body.dataset.ready = 'true';
}

/** The one row of `points` stands upright. */
function listing({ table, columns, starts }: Sheet): HTMLElement[] {
  const shown = columns.filter(({ description }) => description);
  const texts = shown.map(({ name, values: cells }) => {
    const errors = columns.find((column) => column.name === errorColumn(name))?.values;
    return [name, ...cells.map((cell, row) => formatCell(cell, errors?.[row]))];
  });
  const lines =
    table === 'points'
      ? texts.map((line, i) => [...line, shown[i].description])
      : Array.from({ length: starts[1] + 1 }, (_, row) => texts.map((line) => line[row]));
  const rows = lines.map((line, row) =>
    element(
      'tr',
      {},
      ...line.map((text, i) =>
        element((table === 'points' ? i : row) === 0 ? 'th' : 'td', {}, text),
      ),
    ),
  );
  return [
    element('h3', {}, table),
    element(
      'div',
      { className: 'scroll' },
      element('table', { id: table }, element('tbody', {}, ...rows)),
    ),
  ];
}

const names = Object.keys(model.parameters);
for (const name of [
  ...names.filter((other) => !compartments.settings.includes(other)),
  ...compartments.settings,
]) {
  const parameter = model.parameters[name];
  const given = (Object.hasOwn(grid, name) ? [grid[name]].flat() : [parameter.default]).filter(
    (value) => value !== undefined,
  );
  values.set(name, given[0]);
  panel.append(
    ...controlFor(name, parameter, given, (value) => {
      values.set(name, value);
      schedule();
    }),
  );
}
const save = element(
  'button',
  { onclick: () => download('campaign.yaml', 'text/yaml', file.value) },
  'Save the campaign file',
);
document.body.prepend(
  element('h1', {}, document.title),
  diagram(original.definition as unknown as Outline),
  element(
    'div',
    { className: 'bench' },
    panel,
    element(
      'div',
      {},
      notices,
      gallery.node,
      tables,
      element('h3', {}, 'The campaign for these values'),
      file,
      save,
    ),
  ),
);
update();
