import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTableValue } from '@episweep/model';
import { scratch } from '@episweep/model/test';
import { expect, it } from 'vitest';
import {
  ROOT,
  journalSize,
  LONGER,
  SMALL,
  start,
  succeed,
  tableHashes,
  until,
} from '../command.js';
import { figure, ready, useBrowser } from './browser.js';

const open = useBrowser();

async function reportOf(campaign, files = {}) {
  const dir = scratch({ 'c.yaml': campaign, ...files });
  await succeed(dir, 'run', 'c.yaml', '--out', 'out');
  return { dir, page: await open(join(dir, 'out', 'report.html')) };
}

const rowsOf = async (dir, table) =>
  JSON.parse((await succeed(dir, 'show', 'out', table, '--format', 'json')).stdout);

it('chooses a cell in all figures, saves one as SVG, and gives a campaign for the same bytes', async () => {
  const { dir, page } = await reportOf(SMALL);
  await figure(page, 'Local slopes').locator('select[name=mobility]').selectOption('0.4');
  const expected = (await rowsOf(dir, 'points'))
    .filter(({ mobility }) => mobility === 0.4)
    .map(({ c, theta, theta_se }) => `${c},  ${formatTableValue(theta, theta_se)}`);
  expect(await figure(page, 'Growth').locator('.legend text').allTextContents()).toEqual([
    'c, theta',
    ...expected,
  ]);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    figure(page, 'Growth').getByText('Save as SVG').click(),
  ]);
  const parse = (text) =>
    new globalThis.DOMParser().parseFromString(text, 'image/svg+xml').documentElement;
  const root = await page.evaluateHandle(parse, readFileSync(await download.path(), 'utf8'));
  expect(
    await root.evaluate((svg) => [svg.namespaceURI, svg.querySelectorAll('.legend').length]),
  ).toEqual(['http://www.w3.org/2000/svg', 4]);

  writeFileSync(join(dir, 'again.yaml'), await page.textContent('#campaign'));
  await succeed(dir, 'run', 'again.yaml', '--out', 'again');
  expect(tableHashes(join(dir, 'again'))).toEqual(tableHashes(join(dir, 'out')));
});

it.each([
  ['grid', LONGER.replace('40960', '4096000'), /[1-9][\d,]* of its 24,576,000 replicas/],
  [
    'search',
    'model: sir-spreading\nparameters: { dilution: [0, 0.1] }\nsearch: { between: [0.1, 0.3], tolerance: 0.0001 }',
    /0 of 2 cells/,
  ],
])('reports on a running %s', async (_, campaign, progress) => {
  const dir = scratch({ 'c.yaml': campaign });
  const { child } = start(dir, 'run', 'c.yaml', '--out', 'out', '--threads', '1');
  await until(() => journalSize(join(dir, 'out')) > 20_000);
  child.kill('SIGSTOP');
  await succeed(dir, 'report', 'out');
  const page = await open(join(dir, 'out', 'report.html'));
  expect(await page.textContent('.notice')).toMatch(progress);
  expect(await figure(page, 'Growth').count()).toBe(1);
});

it('opens the report of 100,000 points', async () => {
  const { dir, page } = await reportOf(`model: compartments
definition: logistic-map
parameters: { r: { from: 2, to: 4, count: 500 }, x0: { from: 0.1, to: 0.9, count: 200 }, duration: 10 }`);
  expect(statSync(join(dir, 'out', 'report.html')).size).toBeLessThan(10e6);
  expect(await figure(page, 'Time course').textContent()).toMatch(
    /This page holds [\d,]+ of 100,000 points/,
  );
  expect(await figure(page, 'Outcomes over two parameters').locator('image').count()).toBe(1);
});

it("keeps users' names as text", async () => {
  const name = '</script><img src=x onerror=alert(1)><!--';
  const { page } = await reportOf(
    'model: ./m.js\nparameters: { x: [1, 2, 3] }\ncases: [{ kind: "=1+1" }, { kind: "</script>" }]',
    {
      'm.js': `const name = ${JSON.stringify(name)};
export default {
  name, summary: name,
  parameters: { kind: { type: 'choice', choices: ['=1+1', '</script>'] }, x: { type: 'real', description: name } },
  tables: { points: { [name]: name } },
  replica: ({ x }, random, tally) => void (tally[name][0] += x * random()),
  warnings: () => [name],
};`,
    },
  );
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.textContent('.warnings')).toContain(name);
  expect(await page.locator('figure .legend text').allTextContents()).toEqual([
    'kind',
    '</script>',
    '=1+1',
  ]);
  expect(await page.textContent('figure > svg')).toContain(name);
});

it.each(['rk45', 'gillespie'])(
  "solves again as a slider moves, to the command's numbers, with %s",
  async (solver) => {
    const dir = scratch({
      'c.yaml': `model: compartments
definition:
  stocks: { S: 499, I: 1, R: 0 }
  flows:
    - { from: S, to: I, rate: beta * S * I / 500, infection: true, name: "</script>" }
    - { from: I, to: R, rate: gamma * I }
parameters: { beta: [0.5, 1.5], gamma: 0.12, duration: 40 }
analysis: { peaks: { of: I } }`,
    });
    const page = await open((await succeed(dir, 'explore', 'c.yaml')).stdout.trim());
    expect(await page.locator('svg[aria-label="Stocks and flows"] text').allTextContents()).toEqual(
      ['</script>', 'gamma * I', 'S', 'I', 'R'],
    );
    const course = () =>
      figure(page, 'Time course').locator('g[aria-label=line] path').nth(1).getAttribute('d');
    const before = await course();
    await page.selectOption('#value-solver', solver);
    await page.locator('input[type=range][name=beta]').fill('1.25');
    await page.fill('#value-gamma', '0,2');
    await page.press('#value-gamma', 'Enter');
    await ready(page);
    expect(await course()).not.toBe(before);

    writeFileSync(join(dir, 'now.yaml'), await page.inputValue('#campaign'));
    await succeed(dir, 'run', 'now.yaml', '--out', 'out');
    const [point] = await rowsOf(dir, 'points');
    expect(point).toMatchObject({ solver, beta: 1.25, gamma: 0.2 });
    const shown = await page
      .locator('#points tr')
      .evaluateAll((rows) =>
        rows.map((row) => [...row.cells].slice(0, 2).map((cell) => cell.textContent)),
      );
    expect(shown).toHaveLength(17);
    expect(shown).toEqual(
      shown.map(([name]) => [
        name,
        formatTableValue(point[name], point[`${name}_se`] ?? undefined),
      ]),
    );
  },
);

it('draws every run of a design in each panel, its indices as bars, and its precision', async () => {
  const { page } = await reportOf(`model: compartments
definition: sir
parameters: { solver: gillespie, N0: 30, record_every: 0 }
design:
  points: 32
  ranges: { beta: { from: 0.1, to: 1 }, gamma: { from: 0.1, to: 1, scale: log } }
  indices: [final_R]
precision: { of: final_R, tolerance: 1 }
`);
  const panels = await figure(page, 'Results over the design').locator('.dots').all();
  expect(panels).toHaveLength(2);
  for (const panel of panels) expect((await panel.getAttribute('d')).match(/M/g)).toHaveLength(128);
  expect(await figure(page, "Sobol's indices").locator('rect title').count()).toBe(4);
  expect(await figure(page, 'Precision').textContent()).toContain('converged: 128 of 128');
});

it('starts from the fit, and shows the data behind the sliders', async () => {
  const example = join(ROOT, 'examples', 'fit-boarding-school.yaml');
  const page = await open((await succeed(scratch(), 'explore', example)).stdout.trim());
  expect(Number(await page.inputValue('#value-beta'))).toBeCloseTo(1.66923, 4);
  const data = figure(page, 'Data: in_bed');
  expect(await data.locator('circle').count()).toBe(14);
  expect(await data.textContent()).toContain('-59.660');
  await page.locator('input[type=range][name=beta]').fill('1.25');
  await ready(page);
  expect(await data.textContent()).not.toContain('-59.660');
  expect(await data.locator('circle').count()).toBe(14);
});
