import { type CampaignSpec, campaignText } from '@episweep/campaign';
import { compartments } from '@episweep/compartments';
import { applies, findModel, mapValues, type Value } from '@episweep/model';
import { download, element, Gallery } from '@episweep/report/browser';
import type { FitInMemory } from '@episweep/study';
import { controlFor } from './controls.js';
import { diagram, type StocksAndFlows } from './diagram.js';
import { htmlTable } from './html-table.js';
import { BackgroundSolver } from './background-solver.js';
import type { Solution } from './solve.js';

/** The digits of a fitted value that its field shows. */
const FITTED_DIGITS: number = 7;

/**
 * Builds the page with sliders for the campaign that is embedded in it. `script` is the page's own
 * source, which the web worker runs too.
 */
export function showPage(script: string): void {
  const { fit, ...original } = JSON.parse(
    document.getElementById('data')?.textContent ?? '',
  ) as CampaignSpec & { fit?: FitInMemory };
  const model = findModel([compartments], original.model, original.definition);
  const analysis = Object.fromEntries(
    Object.entries(original.analysis).filter(([key]) => Object.hasOwn(model.analysis, key)),
  );
  const values = new Map<string, Value | undefined>();
  const gallery = new Gallery();
  const [notices, tables] = [element('div'), element('div', { id: 'results' })];
  const campaignBox = element('textarea', { id: 'campaign', readOnly: true, rows: 18 });

  const solver = new BackgroundSolver(script, (solution, isLatest) => {
    const { pageTables, warnings, comparison }: Solution =
      typeof solution === 'string' ? { pageTables: [], warnings: [solution] } : solution;
    notices.replaceChildren(...warnings.map((line) => element('p', { className: 'notice' }, line)));
    const ofData = (model.fittable?.observed ?? []).map(({ column, expression }) => ({
      kind: 'fit' as const,
      title: `Data: ${column}`,
      caption: `The curve is ${expression}. The log-likelihood of all data is ${comparison?.logLikelihood.toFixed(3)}.`,
      table: 'curves',
      names: [column],
    }));
    gallery.show({
      figures: [...ofData, ...(model.figures?.(analysis) ?? [])],
      pageTables: [...pageTables, ...(comparison?.pageTables ?? [])],
      swept: [],
    });
    tables.replaceChildren(
      ...pageTables
        .filter(({ table, starts }) => table !== 'series' && starts[1] > 0)
        .flatMap(htmlTable),
    );
    document.body.dataset.ready = String(isLatest);
  });

  function update(): void {
    const point = Object.fromEntries(values);
    const given = [...values].filter(
      ([name, value]) => value !== undefined && applies(model.parameters[name], point),
    );
    const spec = {
      ...original,
      cases: undefined,
      parameters: Object.fromEntries(given) as CampaignSpec['parameters'],
      analysis,
    };
    campaignBox.value = campaignText(spec);
    document.body.dataset.ready = 'false';
    solver.request({ spec, fit });
  }

  const fitted = mapValues(fit?.values ?? {}, (value) =>
    Number(Number(value).toPrecision(FITTED_DIGITS)),
  );
  const grid = { ...original.parameters, ...original.cases?.[0], ...fitted };
  const definitionParameters = Object.keys(model.parameters).filter(
    (name) => !compartments.settings.includes(name),
  );
  const controls = [...definitionParameters, ...compartments.settings].flatMap((name) => {
    const parameter = model.parameters[name];
    const given = (Object.hasOwn(grid, name) ? [grid[name]].flat() : [parameter.default]).filter(
      (value) => value !== undefined,
    );
    values.set(name, given[0]);
    return controlFor(name, parameter, given, (value) => {
      values.set(name, value);
      update();
    });
  });
  const save = element(
    'button',
    { onclick: () => download('campaign.yaml', 'text/yaml', campaignBox.value) },
    'Save the campaign file',
  );
  document.body.prepend(
    element('h1', {}, document.title),
    diagram(original.definition as unknown as StocksAndFlows),
    element(
      'div',
      { className: 'bench' },
      element(
        'div',
        { className: 'sliders' },
        ...controls,
        element('p', { className: 'busy' }, 'Solving…'),
      ),
      element(
        'div',
        {},
        ...(fit?.warnings ?? []).map((line) =>
          element('p', { className: 'notice' }, `Of the fit: ${line}`),
        ),
        notices,
        gallery.node,
        tables,
        element('h3', {}, 'The campaign for these values'),
        campaignBox,
        save,
      ),
    ),
  );
  update();
}
